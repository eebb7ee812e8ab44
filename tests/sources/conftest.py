"""A made-up source on a loopback server."""

import hashlib
import threading
import time
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from io import BytesIO

import pandas as pd
import pytest

from benchdb.sources.catalogue import SOURCES
from benchdb.sources.compilation import Compilation, Source

CONTENT = b"name,load,length\nsound,12,200\nnegative,-1,200\nlong,13,1900\nslipped,14,0.2\n"


def read_made_up(content):
    cells = pd.read_csv(BytesIO(content)).astype(object).rename(lambda row: row + 2)
    tests = Compilation(cells, "made-up")
    tests.table["specimen"] = cells["name"]
    tests.take({"load_kn": "load", "bond_length_mm": "length"})
    tests.correct(tests.rows(5), "bond_length_mm", 200, "metres", "info", "It was in metres.")
    return tests


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.paths.append(self.path)
        if server.fault == "silent":
            server.released.wait()
            return
        if server.fault == "slow":
            time.sleep(0.6)
        if server.fault == "hangs up":
            return
        self.send_response(server.fault if isinstance(server.fault, int) else 200)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        bodies = {"cut": CONTENT[:20], "stalled": CONTENT[:20], "altered": CONTENT.upper()}
        self.wfile.write(bodies.get(server.fault, CONTENT))
        if server.fault == "stalled":
            server.released.wait()

    def do_CONNECT(self):
        """As a proxy that connects to nothing."""
        self.send_error(self.server.fault)

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("BENCHDB_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def server(monkeypatch):
    """Serves every source, among them ``made-up``. Set its ``fault`` to make it misbehave."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.paths, server.fault, server.released = [], None, threading.Event()
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    made_up = Source(
        id="made-up",
        kind="bond",
        title="Made-up tests",
        rows=4,
        repository="nobody/nothing",
        commit="0" * 40,
        file="two  spaces.csv",
        sha256=hashlib.sha256(CONTENT).hexdigest(),
        credit="Made up",
        licence="none stated",
        reader=read_made_up,
    )
    for source in [*SOURCES.values(), made_up]:
        local = replace(source, host=f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setitem(SOURCES, source.id, local)
    yield server
    server.released.set()
    server.shutdown()
    server.server_close()
