"""Plug-ins that keep their constants in files."""

import shutil

import pytest

from benchdb.scoring.freshness import staleness
from benchdb.scoring.registry.loading import load_registry
from benchdb.scoring.run import score
from tests.made_up import bond_tests, scores, store, write_plugin


def fingerprint(plugin):
    return load_registry([plugin]).fingerprint("mine")


def rescore(db, plugin, **options):
    return score(db, load_registry([plugin]), models=["mine"], **options)


@pytest.mark.slow
def test_a_file_read_on_import_is_part_of_the_model_wherever_both_lie(tmp_path):
    (folder := tmp_path / "a").mkdir()
    plugin = write_plugin(folder, body="return K * x.bond_length_mm")
    plugin.write_text(plugin.read_text() + "K = np.loadtxt(Path(__file__).with_suffix('.txt'))\n")
    (folder / "mine.txt").write_text("10")
    before = fingerprint(plugin)
    (folder / "notes.txt").write_text("not read")
    assert fingerprint(shutil.copytree(folder, tmp_path / "b") / "mine.py") == before
    (folder / "mine.txt").write_text("20")
    assert fingerprint(plugin) != before


@pytest.mark.slow
def test_a_file_named_to_a_compiled_loader_counts(tmp_path):
    plugin = write_plugin(tmp_path, body="return Booster(model_file=HERE / 'trees.txt')")
    (tmp_path / "trees.txt").write_text("one")
    before = fingerprint(plugin)
    (tmp_path / "trees.txt").write_text("two")
    assert fingerprint(plugin) != before


@pytest.mark.slow
def test_a_file_read_while_computing_counts_but_a_log_does_not(db, tmp_path):
    body = """
        with (HERE / "log.txt").open("a") as log:
            log.write("called")
        (HERE / "log.txt").read_text()
        return float((HERE / "k.txt").read_text()) + 0 * x.bond_length_mm
    """
    plugin, constant = write_plugin(tmp_path, body=body), tmp_path / "k.txt"
    store(db, bond_tests(2))
    constant.write_text("10")
    first = rescore(db, plugin)
    assert rescore(db, plugin).computed == 0

    constant.write_text("20")
    registry = load_registry([plugin])
    with db.read() as connection:
        assert (
            staleness(connection, registry).set_index("model")["state"]["mine"] == "model changed"
        )
    assert rescore(db, plugin).computed == 2
    assert list(scores(db, "mine")["predicted"]) == [20, 20]
    assert list(scores(db, "mine", first.id)["predicted"]) == [10, 10]

    constant.write_text("10")
    assert rescore(db, plugin).computed == 0
    assert list(scores(db, "mine")["predicted"]) == [10, 10]
