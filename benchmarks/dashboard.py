"""A filter change on the Compare page with made-up specimens, against a report read afresh.

python benchmarks/dashboard.py [SPECIMENS [OTHER_CHECKOUT]]

Every change is to filters that were never set before, so no remembered result helps. With
Chromium at hand it also times the click in a browser, until the new page is painted.
"""

import os
import sys
import tempfile
from contextlib import ExitStack
from importlib import resources
from pathlib import Path
from statistics import median

from browsing import CHROMIUM, dashboard, new_tab, run_from
from made_up_tests import made_up_tests
from streamlit.testing.v1 import AppTest
from timing import best_of

from benchdb import stats
from benchdb.ingest.pipeline import ingest
from benchdb.quality.exclusions import exclude
from benchdb.scoring.registry.loading import load_registry
from benchdb.scoring.run import score
from benchdb.stats.leaderboards import report
from benchdb.storage.database import Database

# Each switch, and what it adds to the subset's description.
SWITCHES = {
    "Count extrapolations": "extrapolated predictions included",
    "Count excluded tests": "excluded tests included",
    "Common tests only": "only tests that every model scores",
}
# A Gray code: seven single clicks that reach seven new selections.
CLICKS = [list(SWITCHES)[n] for n in (0, 1, 0, 2, 0, 1, 0)]

CLICK_TO_PAINT = """async ([label, phrase]) => {
    const frame = () => new Promise(requestAnimationFrame);
    const says = () => document.querySelector('[data-testid=stMain]').textContent.includes(phrase);
    const idle = () => document.querySelector('[data-test-script-state=notRunning]');
    const before = says(), start = performance.now();
    document.querySelector(`input[aria-label="${label}"]`).click();
    while (says() === before || !idle()) await frame();
    // The charts are drawn last: wait for three frames in a row in which nothing was.
    for (let calm = 0, last = performance.now(); calm < 3; last = performance.now()) {
        await frame();
        calm = performance.now() - last < 34 ? calm + 1 : 0;
    }
    return (performance.now() - start) / 1000;
}"""


def on_the_server(url):
    os.environ["BENCHDB_URL"] = url
    app = AppTest.from_file(resources.files("benchdb.dashboard") / "app.py", default_timeout=300)
    app.query_params.update(page="compare", kind="shear")
    app.run()
    seconds = []
    for label in CLICKS:
        [box] = [box for box in app.checkbox if box.label == label]
        seconds.append(best_of(1, box.set_value(not box.value).run)[0])
        assert not app.exception and len(app.dataframe[0].value)
    return seconds


def in_a_browser(servers):
    """Each server's seconds. They take turns, so that a busy minute slows them all alike."""
    with ExitStack() as stack:
        browser, pages = stack.enter_context(new_tab()).context.browser, {}
        for label, server in servers.items():
            page = pages[label] = browser.new_page(viewport={"width": 1366, "height": 768})
            page.goto(f"{stack.enter_context(server)}/?page=compare&kind=shear")
            page.locator(".marks").last.wait_for(timeout=120_000)
            page.locator("[data-test-script-state=notRunning]").wait_for()
            page.wait_for_timeout(2000)
        seconds = {label: [] for label in pages}
        for switch in CLICKS:
            for label, page in pages.items():
                seconds[label].append(page.evaluate(CLICK_TO_PAINT, [switch, SWITCHES[switch]]))
        return seconds


def main(count=30_000, checkout=None):
    count = int(count)
    with (
        tempfile.TemporaryDirectory() as folder,
        Database.open(Path(folder) / "made-up.sqlite", create=True) as db,
    ):
        ingest(db, made_up_tests("shear", count), kind="shear", dataset="made-up")
        exclude(db, range(1, count, 7), "So that counting them changes every figure.")
        print(f"{count:,} specimens. {score(db, load_registry(), kind='shear')}")
        baseline, _ = best_of(3, lambda: report(db, stats.Selection("shear")))
        print(f"{'baseline: report, read afresh':34}{baseline:7.3f} s")
        timings = {"filter change, on the server": on_the_server(db.url)}
        servers = {"filter change, click to paint": dashboard(db.url)}
        if checkout:
            servers["the other checkout's"] = dashboard(db.url, **run_from(checkout))
        if CHROMIUM:
            timings |= in_a_browser(servers)
        for label, seconds in timings.items():
            print(
                f"{label:34}{median(seconds):7.3f} s {median(seconds) / baseline:6.2f} x baseline"
                f"  (median of {len(seconds)}; slowest {max(seconds):.3f} s)"
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
