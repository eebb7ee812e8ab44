"""The dashboard's first page in a browser, against a Streamlit page that shows one word.

python benchmarks/first_page.py DATABASE [OTHER_CHECKOUT ITS_DATABASE]

Cold is the first visit to a server that has just announced itself; warm is a later one. From launch
adds the server's start to the cold visit.
"""

import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np
from browsing import dashboard, new_tab, run_from, served
from timing import best_of

STREAMLIT = (
    *("-m", "streamlit", "run", "--server.headless=true", "--server.address=127.0.0.1"),
    "--browser.gatherUsageStats=false",
)
PAINTED = """async () => {
    const frame = () => new Promise(requestAnimationFrame);
    const has = selector => document.querySelector(selector);
    while (!has('[data-testid=stElementContainer]') || has('[data-testid=stSkeleton]')
        || !has('[data-test-script-state=notRunning]')) await frame();
    for (let calm = 0, last = performance.now(); calm < 3; last = performance.now()) {
        await frame();
        calm = performance.now() - last < 34 ? calm + 1 : 0;
    }
}"""


def cold_and_warm(server):
    with new_tab() as page:
        launched = time.perf_counter()
        with server as address:
            starting = time.perf_counter() - launched

            def visit():
                page.goto(address)
                page.evaluate(PAINTED)

            cold, *warm = (best_of(1, visit)[0] for _ in range(4))
    return starting + cold, cold, median(warm)


def main(database, checkout=None, its_database=None):
    with tempfile.TemporaryDirectory() as folder:
        word = Path(folder) / "word.py"
        word.write_text("import streamlit\nstreamlit.text('word')\n")
        servers = {
            "baseline: one word": lambda: served(*STREAMLIT, word),
            "first page": lambda: dashboard(database),
        }
        if checkout:
            servers["the other checkout's"] = lambda: dashboard(its_database, **run_from(checkout))
        # In turns, so that a busy minute slows them all alike.
        rounds = [[cold_and_warm(server()) for server in servers.values()] for _ in range(5)]
    seconds = np.median(rounds, axis=0)
    for label, row in zip(servers, seconds, strict=True):
        figures = zip(("from launch", "cold", "warm"), row, row / seconds[0], strict=True)
        print(f"{label:24}" + "   ".join("{} {:5.2f} s {:4.1f} x".format(*f) for f in figures))


if __name__ == "__main__":
    main(*sys.argv[1:])
