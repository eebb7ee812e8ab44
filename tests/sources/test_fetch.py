"""Downloading, caching and accounting, against a loopback server."""

import json
import re
import socket

import pandas as pd
import pytest

from benchdb.errors import BenchdbError
from benchdb.ingest.pipeline import ingest
from benchdb.ingest.store.history import list_datasets, list_imports
from benchdb.quality.review import list_flags
from benchdb.sources import download
from benchdb.sources.catalogue import SOURCES, list_sources
from benchdb.sources.download import Offline
from benchdb.sources.fetching import fetch
from benchdb.sources.yang_shear import infer_studies
from tests.sources.conftest import CONTENT


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


@pytest.fixture
def own_mirror(tmp_path, server):
    file = tmp_path / "mirror" / "made-up" / SOURCES["made-up"].file
    file.parent.mkdir(parents=True)
    file.write_bytes(CONTENT)
    return file.parents[1]


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(download, "SECONDS_TO_ANSWER", 0.3)


def test_every_source_is_pinned_and_credited():
    table = list_sources()
    assert table["rows"].sum() == 1049 + 381 + 1539
    for source in table.itertuples():
        assert re.fullmatch(r"https://raw\.githubusercontent\.com/\S+/[0-9a-f]{40}/\S+", source.url)
        assert re.fullmatch("[0-9a-f]{64}", source.sha256)
        assert source.credit
        assert source.licence


def test_every_row_is_accounted_for_and_a_correction_keeps_the_original(db, server):
    [report] = fetch(db, ["made-up"])
    assert server.paths == [f"/nobody/nothing/{'0' * 40}/two%20%20spaces.csv"]
    rows = report.rows.set_index("row")
    assert rows["outcome"].to_dict() == {2: "stored", 3: "refused", 4: "flagged", 5: "stored"}
    assert "-1" in rows["reason"][3]
    assert "Bond length is 1900 mm" in rows["reason"][4]
    assert str(report) == "made-up: 4 rows: 2 stored, 1 flagged, 1 refused (3 added)."
    correction = list_flags(db, codes=["metres"])
    assert correction[["specimen", "original"]].values.tolist() == [["slipped", "0.2"]]
    dataset, source = list_datasets(db).iloc[0], SOURCES["made-up"]
    assert (dataset["origin"], dataset["checksum"]) == (source.url, source.sha256)
    assert (dataset["credit"], dataset["licence"]) == ("Made up", "none stated")


def test_a_second_fetch_uses_the_cache_and_changes_nothing(db, server):
    fetch(db, "made-up")
    [again] = fetch(db, "made-up")
    assert str(again).endswith("(3 unchanged).")
    assert (len(server.paths), len(list_imports(db))) == (1, 1)


def test_a_fetch_does_not_revert_a_users_edit(db, server):
    fetch(db, "made-up")
    edit = pd.DataFrame([{"specimen": "long", "load_kn": 13, "bond_length_mm": 190}])
    ingest(db, edit, kind="bond", dataset="made-up")
    [again] = fetch(db, "made-up")
    assert again.rows["change"].tolist() == ["unchanged", "refused", "edited", "unchanged"]
    assert again.rows["outcome"].tolist() == ["stored", "refused", "stored", "stored"]


def test_a_damaged_cache_is_downloaded_again(db, server, cache):
    fetch(db, "made-up")
    [file] = files_in(cache)
    file.write_bytes(CONTENT[:-3])
    fetch(db, "made-up")
    assert (file.read_bytes(), len(server.paths)) == (CONTENT, 2)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [("altered", "wrong checksum"), ("cut", "cut short"), (404, "HTTP 404")],
)
def test_a_bad_download_stores_nothing(db, server, cache, fault, cause):
    server.fault = fault
    with pytest.raises(BenchdbError, match=cause) as raised:
        fetch(db, "made-up")
    assert not isinstance(raised.value, Offline)
    assert list_datasets(db).empty
    assert files_in(cache) == []


def test_a_stalled_download_is_given_up(db, server, cache, monkeypatch):
    monkeypatch.setattr(download, "SECONDS_TO_FINISH", 0.2)
    server.fault = "stalled"
    with pytest.raises(BenchdbError, match="cut short"):
        fetch(db, "made-up")
    assert files_in(cache) == []


def test_one_bad_file_keeps_the_good_ones_out_too(db, server):
    with pytest.raises(BenchdbError, match=r"li-bond: .* wrong checksum"):
        fetch(db, ["made-up", "li-bond"])
    assert list_datasets(db).empty


@pytest.mark.parametrize("fault", ["refused", "no such name", "look-up hangs"])
def test_no_network_is_one_line(db, server, cache, impatient, monkeypatch, fault):
    def look_up(*_, **__):
        if fault == "look-up hangs":
            server.released.wait()
        raise socket.gaierror(socket.EAI_NONAME, "unknown")

    server.fault = fault
    with monkeypatch.context() as patch:
        if fault == "refused":
            server.shutdown()
            server.server_close()
        else:
            patch.setattr(socket, "getaddrinfo", look_up)
        with pytest.raises(Offline, match=r"^No network: 127\.0\.0\.1 [^\n]+$"):
            fetch(db, "made-up")
    assert files_in(cache) == []


def test_a_cache_that_cannot_be_written_names_the_way_out(db, server, cache):
    cache.write_text("a file, not a folder", encoding="utf-8")
    with pytest.raises(BenchdbError, match="Set BENCHDB_CACHE"):
        fetch(db, "made-up")


def test_a_mirror_is_checksummed_and_the_network_is_never_tried(db, server, own_mirror):
    [file] = files_in(own_mirror)
    file.write_bytes(CONTENT + b"\n")
    with pytest.raises(BenchdbError, match="wrong checksum"):
        fetch(db, "made-up", mirror=own_mirror)
    with pytest.raises(BenchdbError, match=r"cannot read .*database\.xls"):
        fetch(db, "salahat-cover", mirror=own_mirror)
    assert list_datasets(db).empty
    assert server.paths == []


def test_the_command_prints_the_account_and_scores(cli, server, own_mirror, monkeypatch):
    ran = cli("fetch", "made-up", "--from", own_mirror, "--format", "json")
    counts = {"rows": 4, "stored": 2, "flagged": 1, "refused": 1, "left_out": 0, "repeats": 0}
    assert json.loads(ran.out) == [{"source": "made-up"} | counts]
    assert "Made up. Licence: none stated." in ran.err
    assert "made-up, row 3 refused: " in ran.err
    assert "predictions computed" in ran.err
    monkeypatch.setenv("BENCHDB_MIRROR", str(own_mirror))
    ran = cli("fetch", "made-up", "--rows", "--no-score", "--format", "json")
    assert [row["row"] for row in json.loads(ran.out)] == [2, 3, 4, 5]
    assert (ran.code, server.paths) == (0, [])


def test_wrong_usage(cli, server):
    assert cli("fetch").code == cli("fetch", "li-bond", "--all").code == 2
    assert "Did you mean li-bond?" in cli("fetch", "libond").err
    assert "salahat-cover" in cli("fetch", "--list").out
    assert server.paths == []


def test_a_reference_in_the_middle_of_its_block_spreads_both_ways():
    references = pd.Series([None, "A", None, None, None, "B", None], range(4, 11), dtype="str")
    traits = pd.DataFrame({"h": [1, 1, 1, 2, 2, 2, 2], "f": [1, 1, 5, 6, 7, 7, 7]}, range(4, 11))
    assert "".join(infer_studies(references, traits)) == "AAABBBB"
