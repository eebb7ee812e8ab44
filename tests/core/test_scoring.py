import json

import pytest

from benchdb.adapter import Model, Result
from benchdb.errors import BenchdbError
from benchdb.ingest.store.history import undo
from benchdb.scoring.freshness import staleness
from benchdb.scoring.history import list_runs, run_details
from benchdb.scoring.lock import scoring_lock
from benchdb.scoring.registry.loading import load_registry
from benchdb.scoring.registry.registry import Registry
from benchdb.scoring.run import score
from benchdb.scoring.workers.process import Lost, worker_was_lost
from benchdb.storage.predictions import load_predictions, scored_models
from tests.made_up import bond_tests, count_rows, scores, store, write_plugin


def registry_of(compute=lambda x, p: x.bond_length_mm / 10, code="1", **declared):
    registry = Registry()
    model = Model(id="mine", kind="bond", required=["bond_length_mm"], compute=compute, **declared)
    registry.add(model, code=code)
    return registry


def state(db, registry):
    with db.read() as connection:
        return tuple(staleness(connection, registry).set_index("model").loc["mine"])[1:]


def test_only_what_is_missing_is_computed(db):
    registry, tests = registry_of(), bond_tests(6)
    store(db, tests[:4])
    assert state(db, registry) == ("never scored", 4)
    assert score(db, registry).computed == 4
    assert state(db, registry) == ("fresh", 0)
    assert score(db, registry).computed == 0

    tests.loc[0, "bond_length_mm"] = 500
    store(db, tests)
    assert state(db, registry) == ("new tests", 3)
    assert "S0" not in scores(db, "mine").index
    assert score(db, registry).computed == 3
    assert list(scores(db, "mine")["predicted"]) == [50, 10.1, 10.2, 10.3, 10.4, 10.5]
    assert list(list_runs(db)["computed"]) == [3, 0, 4]
    assert state(db, Registry()) == ("not installed", 0)


def test_a_changed_model_is_rescored_and_its_old_scores_are_kept(db):
    store(db, bond_tests(3))
    old, new = registry_of(), registry_of(lambda x, p: x.bond_length_mm, code="2")
    first = score(db, old)
    assert state(db, new) == ("model changed", 3)
    assert score(db, new).computed == 3
    assert scores(db, "mine")["predicted"]["S0"] == 100
    assert scores(db, "mine", first.id)["predicted"]["S0"] == 10

    assert score(db, old).computed == 0
    assert scores(db, "mine")["predicted"]["S0"] == 10


def test_a_revision_restored_by_undo_is_scored_if_this_version_never_saw_it(db):
    tests = bond_tests(2)
    store(db, tests)
    edit = store(db, tests.assign(bond_length_mm=[700, 101]))
    registry = registry_of()
    score(db, registry)
    undo(db, edit.change)
    assert score(db, registry).computed == 1
    assert scores(db, "mine")["predicted"]["S0"] == 10


def test_an_error_is_reported_until_a_retry_mends_it(db):
    broken = {101.0}

    def compute(x, p):
        if broken & set(x.bond_length_mm):
            raise OSError("no licence")
        return x.bond_length_mm

    store(db, bond_tests(3))
    registry = registry_of(compute)
    first, second = score(db, registry), score(db, registry)
    assert (first.errors, second.errors, second.computed, second.ok) == (1, 1, 1, False)
    assert count_rows(db, "predictions") == 3
    assert run_details(db, second.id)["first_error"][0] == "OSError: no licence"

    broken.clear()
    assert score(db, registry).ok
    assert list(scores(db, "mine")["status"]) == ["ok", "ok", "ok"]
    assert list(scores(db, "mine", second.id)["status"]) == ["ok", "error", "ok"]


def test_assumptions_and_details_are_stored_with_the_prediction(db):
    def compute(x, p):
        return Result(x.assume("fc_mpa", 30, "typical"), mode="é", details={"tiny": 1.25e-12})

    store(db, bond_tests(1))
    score(db, registry_of(compute, optional=["fc_mpa"]))
    with db.read() as connection:
        model = scored_models(connection)["mine"]
        row = load_predictions(connection, model, columns=["mode", "assumptions", "details"]).loc[0]
    assert (row["mode"], row["assumptions"]) == ("é", "fc_mpa = 30 (typical)")
    assert json.loads(row["details"]) == {"tiny": 1.25e-12}


def test_a_costly_model_runs_only_when_asked_and_resumes(db):
    seen = []

    def compute(x, p):
        seen.extend(x.bond_length_mm)
        if len(seen) == 3:
            raise KeyboardInterrupt
        x.failed(x.bond_length_mm == 100, "did not converge")
        return x.bond_length_mm

    store(db, bond_tests(4))
    registry = registry_of(compute, costly=True)
    assert score(db, registry).left_out == ("mine",) and not seen
    with pytest.raises(KeyboardInterrupt):
        score(db, registry, models=["mine"])
    assert list_runs(db)["status"][0] == "interrupted"
    assert state(db, registry) == ("in progress", 2)

    assert score(db, registry, costly=True).errors == 1
    assert seen == [100, 101, 102, 102, 103]
    score(db, registry, costly=True, retry_errors=True)
    assert seen[5:] == [100]


def test_editing_a_plugin_rescores_that_model_only(db, tmp_path):
    store(db, bond_tests(3))
    files = [write_plugin(tmp_path, "one"), write_plugin(tmp_path, "two")]
    score(db, load_registry(files), kind="bond")
    write_plugin(tmp_path, "two", "return x.bond_length_mm")
    run = score(db, load_registry(files), kind="bond")
    assert list(run_details(db, run.id)["model"]) == ["two"]
    assert scores(db, "two")["predicted"]["S1"] == 101


def test_a_second_run_can_decline_to_wait(db):
    with scoring_lock(db), pytest.raises(BenchdbError, match="Another run"):
        score(db, registry_of(), wait=False)
    assert score(db, registry_of()).id == 1


def test_the_command_fails_when_a_model_errs(db, cli, tmp_path):
    store(db, bond_tests(2))
    plugin = write_plugin(tmp_path, body="print('chatter'); return 1 / (x.bond_length_mm - 100)")
    ran = cli("--db", db.url, "score", "--plugin", plugin, "--kind", "bond")
    assert (ran.code, ran.out) == (1, "")
    assert "mine erred on 1" in ran.err
    [run] = json.loads(cli("--db", db.url, "runs", "--format", "json").out)
    assert (run["trigger"], run["status"], run["errors"]) == ("manual", "finished", 1)
    assert cli("--db", db.url, "score", "--kind", "bond").code == 0
    assert "Did you mean fib14-bond" in cli("--db", db.url, "score", "--model", "fib14-bnd").err


@pytest.mark.parametrize("costly", [False, True])
def test_force_computes_again_and_keeps_the_old_numbers(db, costly):
    factor = [1.0]
    registry = registry_of(lambda x, p: factor[0] * x.bond_length_mm, costly=costly)
    store(db, bond_tests(2))
    first = score(db, registry, costly=True)
    factor[0] = 2.0
    assert score(db, registry, costly=True).computed == 0
    assert score(db, registry, costly=True, force=True).computed == 2
    assert list(scores(db, "mine")["predicted"]) == [200, 202]
    assert list(scores(db, "mine", first.id)["predicted"]) == [100, 101]
    assert state(db, registry) == ("fresh", 0)


def test_a_lost_worker_is_recognised_in_the_reasons_that_earlier_releases_stored():
    assert worker_was_lost("the worker process died (signal 9)")
    assert worker_was_lost(Lost("was stopped").reason)
    assert not worker_was_lost("ValueError: the worker is on leave")
