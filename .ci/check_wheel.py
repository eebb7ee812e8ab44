"""Build the wheel, install it in a new environment, and run `benchdb up` from an empty folder."""

import json
import os
import socket
import subprocess
import sys
import time
import urllib.request
import zipfile
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith("BENCHDB")}

DRAW_THE_LANDING_PAGE = """
from importlib.resources import files
from streamlit.testing.v1 import AppTest
page = AppTest.from_file(str(files("benchdb.dashboard") / "app.py"), default_timeout=120).run()
assert not page.exception, page.exception
page.button(key="open-nsm-shear").click().run()
assert not page.exception and page.dataframe, "no leaderboard"
"""

DOCUMENTS = {
    "paper.html": "<table><caption>Made up</caption><tr><th>Beam<th>P<tr><td>B1<td>28</table>",
    "paper.tex": r"\begin{longtable}{ll}\caption{Made up}\\Beam&$\mu$\\B1&2\end{longtable}",
}


def run(*command, cwd=CHECKOUT):
    return subprocess.run(
        command, cwd=cwd, env=ENVIRONMENT, check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def wait_until_serving(server, port):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + 180
    while server.poll() is None and time.monotonic() < deadline:
        try:
            direct.open(f"http://127.0.0.1:{port}/_stcore/health", timeout=5).close()
            return
        except OSError:
            time.sleep(0.5)
    sys.exit("`benchdb up` did not serve the dashboard")


def main(scratch):
    elsewhere, scripts = scratch / "elsewhere", scratch / "venv" / "bin"
    elsewhere.mkdir(parents=True)
    run(sys.executable, "-m", "build", "--outdir", scratch / "dist")
    [wheel] = (scratch / "dist").glob("*.whl")
    top_level = {name.split("/")[0] for name in zipfile.ZipFile(wheel).namelist()}
    assert {name for name in top_level if not name.endswith(".dist-info")} == {"benchdb"}
    run(sys.executable, "-m", "venv", scratch / "venv")
    run(scripts / "python", "-m", "pip", "install", "--quiet", wheel)

    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    up = [scripts / "benchdb", "up", "--no-browser", "--port", str(port)]
    with subprocess.Popen(up, cwd=elsewhere, env=ENVIRONMENT) as server:
        try:
            wait_until_serving(server, port)
        finally:
            server.terminate()

    report = run(scripts / "benchdb", "report", "--kind=shear", "--format=json", cwd=elsewhere)
    assert any(row["model"] == "bianco2006-pm" and row["n"] for row in json.loads(report))
    run(scripts / "python", "-c", DRAW_THE_LANDING_PAGE, cwd=elsewhere)
    run(scripts / "benchdb", "report", "--kind=shear", "--html=report.html", cwd=elsewhere)
    assert json.loads(run(scripts / "benchdb", "models", "verify", "--format=json", cwd=elsewhere))
    run(scripts / "benchdb", "models", "new", cwd=elsewhere)
    for name, content in DOCUMENTS.items():
        (elsewhere / name).write_text(content)
        assert "Made up" in run(scripts / "benchdb", "extract", name, cwd=elsewhere)
    run(scripts / "python", "-c", "import benchdb.ingest.documents.pdf, PIL", cwd=elsewhere)
    # Started in the checkout, Python finds ./benchdb before the installed package.
    run(scripts / "python", "-c", "import benchdb.models.flexure, benchdb.seed_data")
    print("The wheel installs, scores, serves and reads documents.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
