"""An edit in the dashboard's worksheet of made-up beams, against a page that only shows them.

python benchmarks/worksheet.py [ROWS]

Needs Chromium. Each edit gives every row a new value, and is timed from Enter until the grid
shows it. The baseline is a Streamlit page that fills the same column in a bare editable grid.
"""

import sys
import tempfile
from pathlib import Path
from statistics import median

from browsing import dashboard, new_tab, served
from ingest import made_up_beams

from benchdb.storage.database import Database

BARE_GRID = """
import pandas as pd, streamlit as st
beams = pd.read_csv("made-up.csv")
beams.insert(0, "Filled", st.text_input("Value for every row"))
st.data_editor(beams, key="grid")
"""
SHOWN = """async text => {
    const start = performance.now();
    const cells = () => [...document.querySelectorAll('[data-testid=stDataFrame] td')];
    const isShown = () => cells().some(cell => cell.textContent === text);
    while (!isShown()) await new Promise(requestAnimationFrame);
    return (performance.now() - start) / 1000;
}"""


def edits(page, choose_column):
    seconds = []
    for number in range(7):
        page.wait_for_timeout(1500)
        page.locator("[data-test-script-state=notRunning]").wait_for()
        choose_column()
        box = page.get_by_role("textbox", name="Value for every row")
        box.fill(value := f"Made-up study {number}")
        box.press("Enter")
        seconds.append(page.evaluate(SHOWN, value))
    return median(seconds)


def main(size):
    with tempfile.TemporaryDirectory() as folder, new_tab() as page:
        file, database = Path(folder, "made-up.csv"), Path(folder, "empty.sqlite")
        beams = made_up_beams(size).drop(columns="Reference")
        beams.assign(Beam=beams.index).to_csv(file, index=False)
        Database.open(database, create=True).close()

        def choose_study():
            box = page.get_by_role("combobox", name="Column to fill")
            box.fill("Study")
            page.get_by_role("option", name="Study").first.click()
            page.get_by_text("Short name of the test programme").wait_for()
            page.locator("[data-test-script-state=notRunning]").wait_for()

        with dashboard(str(database)) as address:
            page.set_viewport_size({"width": 1366, "height": 1200})
            page.goto(f"{address}/?page=data&view=add&kind=flexure")
            page.locator("input[type=file]").first.set_input_files(file)
            own = edits(page, choose_study)
        Path(folder, "bare.py").write_text(BARE_GRID, encoding="utf-8")
        options = (
            "--server.headless=true --server.address=127.0.0.1 --browser.gatherUsageStats=false"
        )
        with served("-m", "streamlit", "run", "bare.py", *options.split(), cwd=folder) as address:
            page.goto(address)
            baseline = edits(page, lambda: None)
    print(f"{size:,} rows: an edit shows after {own:.2f} s; the aim is under 1 s.")
    print(f"That is {own / baseline:.1f} times the bare grid's {baseline:.2f} s.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
