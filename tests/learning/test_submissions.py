import io

import pandas as pd
import pytest

from benchdb.api.bench import Bench
from benchdb.errors import BenchdbError
from benchdb.ingest.pipeline import ingest
from benchdb.scoring.registry.registry import Registry
from benchdb.scoring.run import score
from benchdb.scoring.unmatched import Unmatched
from benchdb.storage.predictions import scored_models
from tests.learning.made_up import lab
from tests.made_up import count_rows, scores, store


@pytest.fixture
def bench(db):
    store(db, lab().assign(abaqus_kn=[20.5, None, 30] * 10))
    return Bench(db)


def sheet(count=30):
    return lab()[["study", "specimen"]].assign(predicted=20.0)[:count]


def submit(bench, source=None, **options):
    return bench.submit(source, **{"model": "theirs", "kind": "bond", **options})


def declared(db):
    with db.read() as connection:
        return scored_models(connection)["theirs"].declaration["training"]


def test_folds_go_out_and_come_back_as_a_model(bench, cli, tmp_path):
    url = bench.db.url
    folds = pd.read_csv(
        io.StringIO(cli("--db", url, "folds", "--kind", "bond", "--format", "csv").out)
    )
    assert list(folds)[:4] == ["dataset", "study", "specimen", "fold"]
    folds.assign(predicted=20).to_csv(tmp_path / "mine.csv", index=False)
    ran = cli(
        "--db", url, "submit", "mine.csv", "--model", "theirs", "--kind", "bond", "--held-out"
    )
    assert (ran.code, ran.out) == (0, "") and "30 predictions" in ran.err
    row = bench.report("bond").set_index("model").loc["theirs"]
    assert row["mean"] == pytest.approx(lab()["load_kn"].mean() / 20)
    assert declared(bench.db) == "self-declared"


def test_a_prediction_of_zero_is_kept(bench):
    submit(bench, sheet().assign(predicted=[0.0] + [20.0] * 29))
    assert bench.report("bond").set_index("model").loc["theirs", "zero_predictions"] == 1


def test_specimens_named_like_symbols_do_not_turn_the_file(db, tmp_path):
    tests = lab()
    tests.loc[:7, "specimen"] = ["bf", "tf", "Ef", "fc", "Lb", "Pu", "bc", "ft"]
    store(db, tests)
    tests[["study", "specimen"]].assign(predicted=20).to_csv(tmp_path / "mine.csv", index=False)
    submit(Bench(db), tmp_path / "mine.csv")
    assert Bench(db).report("bond").set_index("model").loc["theirs", "n"] == 30


def test_every_row_that_cannot_be_used_is_named_and_nothing_is_stored(bench):
    twin = lab(1, first=9)[:1].assign(specimen="S0-0")
    ingest(bench.db, twin, kind="bond", dataset="other")
    rows = pd.DataFrame(
        {
            "specimen": ["S0-0", "S0-1", "nobody", "S1-1", "S1-1", "S2-0", " s3-0", "S4-0"],
            "predicted": [20, 20, 20, 20, 21, "high", 20, -1],
        }
    )
    with pytest.raises(Unmatched) as refusal:
        submit(bench, rows)
    assert [problem.row for problem in refusal.value.problems] == [1, 3, 4, 5, 6, 8]
    for words in ("'S0-0' matches 2 tests", "'nobody' matches no", "'S1-1' is given more", "S2-0"):
        assert words in str(refusal.value)
    assert count_rows(bench.db, "runs") == 0

    stored = submit(bench, rows, skip_unmatched=True)
    assert (stored.predictions, len(stored.skipped)) == (2, 6)
    assert list(scores(bench.db, "theirs")["predicted"].dropna().index) == ["S0-1", "S3-0"]


def test_units_decimal_commas_and_a_measured_column_are_read_rightly(bench, tmp_path):
    file = tmp_path / "excel.csv"
    file.write_text("Specimen;Pu (kN);Predicted (N)\nS0-0;99,5;20500,5\nS0-1;98;\n")
    assert submit(bench, file).predictions == 1
    assert scores(bench.db, "theirs")["predicted"]["S0-0"] == pytest.approx(20.5005)
    assert "median" in " ".join(submit(bench, sheet().assign(predicted=2000)).notes)
    with pytest.raises(BenchdbError, match="no column is headed 'predicted'"):
        submit(bench, sheet().rename(columns={"predicted": "mine"}))


def test_an_imported_column_is_scored(bench):
    assert submit(bench, column="abaqus_kn").predictions == 20
    assert list(scores(bench.db, "theirs")["status"][:2]) == ["ok", "not_applicable"]
    assert scores(bench.db, "theirs")["predicted"]["S0-0"] == 20.5
    assert declared(bench.db) == "not declared"
    with pytest.raises(BenchdbError, match="Did you mean abaqus_kn"):
        submit(bench, column="abaqus")


def test_it_is_stale_once_one_of_its_tests_is_edited_but_not_for_new_tests(bench):
    def state():
        score(bench.db, Registry())
        return tuple(bench.staleness().set_index("model").loc["theirs"])[1:]

    submit(bench, sheet())
    store(bench.db, lab(1, first=6))
    assert state() == ("fresh", 0)
    store(bench.db, lab()[:1].assign(fc_mpa=33.3))
    assert state() == ("new tests", 1)
    assert "S0-0" not in scores(bench.db, "theirs").index
    submit(bench, sheet())
    assert state() == ("fresh", 0)


def test_a_new_submission_replaces_the_last_and_history_is_kept(bench):
    first = submit(bench, sheet())
    submit(bench, sheet(3).assign(predicted=25.0))
    assert list(scores(bench.db, "theirs")["predicted"].dropna()) == [25] * 3
    assert list(scores(bench.db, "theirs", first.run)["predicted"]) == [20] * 30
    submit(bench, sheet())
    assert list(scores(bench.db, "theirs")["predicted"]) == [20] * 30


def test_it_cannot_pose_as_a_model_that_benchdb_runs(bench):
    with pytest.raises(BenchdbError, match="another id"):
        submit(bench, sheet(), model="fib14-bond")


def test_folds_with_inputs_are_enough_to_predict_and_submit(bundled, cli, tmp_path):
    cli("--db", bundled.url, "folds", "--track=nsm-shear", "--with-inputs", "--output=folds.csv")
    tests = pd.read_csv(tmp_path / "folds.csv")
    assert tests.columns[-1] == "frp_shear_kn"
    assert not {"total_shear_kn", "failure_mode", "crack_angle_deg"} & set(tests)
    beam = tests.set_index("specimen").loc["2S_5LV"]
    assert (beam["frp_spacing_mm"], beam["web_width_mm"]) == (160, 180)

    tests.assign(predicted=tests["web_width_mm"] / 4).to_csv(tmp_path / "mine.csv", index=False)
    ran = cli("--db", bundled.url, "submit", "mine.csv", "--model=mine", "--kind=shear")
    assert ran.code == 0, ran.err
