import json
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import benchdb
from benchdb.errors import BenchdbError
from benchdb.stats import Selection
from benchdb.stats.tracks.eligibility import held_back, membership
from tests.stats.lab import add, bond_tests

BUILT_IN = ["nsm-shear", "peeling", "ic-debonding", "end-debonding", "eb-shear"]
BUILT_IN += ["eb-shear-debonding", "eb-bond", "nsm-bond"]


@pytest.fixture
def run(cli, bundled):
    return partial(cli, "--db", bundled.url)


def rows(ran, key="model"):
    assert ran.code == 0, ran.err
    return {row[key]: row for row in json.loads(ran.out)}


def test_the_tracks_are_listed_even_when_empty(run):
    listed = rows(run("tracks", "--format", "json"), "track")
    assert list(listed) == BUILT_IN
    assert list(listed["peeling"])[:6] == ["track", "kind", "n", "studies", "leaders", "verdict"]
    assert [listed[name]["n"] for name in ("nsm-shear", "nsm-bond", "peeling")] == [26, 14, 0]
    assert "Three studies are too few" in listed["nsm-shear"]["verdict"]
    assert run("report", "--track", "peeling").code == 0


def test_the_proposed_model_and_dm_are_ranked_on_the_same_beams(run):
    board = rows(run("report", "--track", "nsm-shear", "--format", "json"))
    ranked = {name: row for name, row in board.items() if row["rank"]}
    assert {"bianco2006-pm", "bianco2006-dm", "nanni2004-shear"} <= set(ranked)
    assert {row["n"] for row in ranked.values()} == {26}
    assert all(row["unranked"] for row in board.values() if not row["rank"])
    latex = run("report", "--track", "nsm-shear", "--format", "latex").out
    assert "Bianco et al. 2006, proposed model" in latex and "bianco2006" not in latex


@pytest.mark.parametrize(
    "command",
    [
        ["rank"],
        ["report", "--by", "study"],
        ["report", "--by", "predicted_mode"],
        ["compare", "bianco2006-pm", "baseline:web"],
        ["trend", "bianco2006-pm", "--against", "frp_angle_deg"],
        *([name] for name in ("scatter", "worst", "modes", "ratios", "factors")),
    ],
    ids=" ".join,
)
def test_every_analysis_takes_a_track(run, command):
    assert "track nsm-shear, version 2" in run(*command, "--track", "nsm-shear").out


def test_an_export_counts_the_rows_of_the_report(bundled):
    bench = benchdb.connect(bundled.url)
    for options in ({"track": "nsm-shear"}, {"kind": "shear"}):
        exported, board = bench.predictions(**options), bench.report(**options).set_index("model")
        counted = exported[exported["counted"]].groupby("model")["ratio"].agg(["size", "mean"])
        board = board[board["n"] > 0]
        assert counted.loc[board.index, "size"].tolist() == board["n"].tolist()
        assert counted.loc[board.index, "mean"].tolist() == pytest.approx(board["mean"].tolist())
        assert exported["left_out"].isna().equals(exported["counted"])
    bench.close()


def test_a_saved_track_has_versions_and_a_past_run_keeps_its_own(run):
    def size(*options):
        return rows(run("report", *options, "--format", "json"))["bianco2006-pm"]["n"]

    save = partial(run, "tracks", "save", "mine", "--track", "nsm-shear", "--where")
    steep = size("--track", "nsm-shear", "--where", "frp_angle_deg=90")
    assert "version 1" in save("frp_angle_deg=90").err
    assert "version 1" in save("frp_angle_deg=90").err
    assert run("score", "--model", "bianco2006-pm").code == 0
    assert "version 2" in save("frp_angle_deg<90").err
    assert size("--track", "mine") == 26 - steep
    assert size("--track", "mine@1") == size("--track", "mine", "--run", 2) == steep
    assert run("tracks", "remove", "mine").code == 0
    assert "Its versions are mine@1, mine@2" in run("report", "--track", "mine").err
    assert size("--track", "mine", "--run", 2) == steep


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["report", "--track", "peelin"], "Did you mean peeling"),
        (["tracks", "save", "peeling", "--kind", "bond"], "built-in"),
        (["tracks", "remove", "peeling"], "built-in"),
        (["tracks", "save", "My track", "--kind", "bond"], "lower-case"),
        (["tracks", "save", "x", "--kind", "bond", "--common"], "own properties"),
        (["tracks", "save", "x", "--model", "bianco2006-pm"], "own properties"),
        (["tracks", "save", "x", "--kind", "bond", "--dataset", "nope"], "No bond test"),
    ],
)
def test_mistakes_are_explained(run, arguments, message):
    ran = run(*arguments)
    assert ran.code and message in ran.err


def test_a_saved_track_takes_new_tests_and_outlives_its_dataset(db):
    add(db, bond_tests([100, 200], [10, 14]))
    with benchdb.connect(db.url) as bench:
        bench.save_track("long", Selection("bond", datasets="lab", where="bond_length_mm>150"))
        add(db, bond_tests([300], [19], prefix="U"))
        assert bench.track("long").n == 2
        with pytest.raises(BenchdbError, match="of bond tests"):
            bench.save_track("long", Selection("shear"))
        bench.undo(), bench.undo()
        assert bench.tracks().set_index("track").loc["long", "n"] == 0


def test_unstored_tests_are_sorted_into_tracks():
    joint = {"frp_width_mm": 50, "frp_thickness_mm": 1.2, "frp_modulus_gpa": 165}
    joint |= {"bond_length_mm": 200, "concrete_width_mm": 150, "load_kn": 20}
    table = pd.DataFrame(
        {"technique": ["EB", "EB", None, "NSM"], "fc_mpa": [30, np.nan, 30, np.nan], **joint}
    )
    taken = membership("bond", table)
    assert {k: np.flatnonzero(v).tolist() for k, v in taken.items()} == {
        "eb-bond": [0],
        "nsm-bond": [3],
    }
    lacking = held_back("bond", table)["eb-bond"]
    assert {k: np.flatnonzero(v).tolist() for k, v in lacking.items()} == {
        "fc_mpa": [1],
        "technique": [2],
    }


@pytest.mark.slow
def test_a_report_does_not_import_scipy(bundled):
    arguments = ["--db", bundled.url, "report", "--track", "nsm-shear"]
    script = f"import sys, benchdb.cli as c; c.main({arguments}); sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


def test_the_terminal_opens_with_the_answer_and_keeps_its_notes_short(run, bundled):
    text = run("report", "--track", "nsm-shear").out
    answer, _, in_range, board, notes = text.split("\n\n")
    assert "9 lie inside" in in_range and "barrosdias2006-shear (1)" in " ".join(notes.split())
    assert " ".join(answer.split()) == benchdb.Bench(bundled).track("nsm-shear").verdict
    assert all(heading in board for heading in ("Mean", "COV", "5 %", "points", "Total"))
    assert "assumed cover" in board and "aci440" not in board
    assert len(notes.splitlines()) <= 10
    assert "aci440" in run("report", "--track", "nsm-shear", "--all-columns").out


def test_another_order_is_not_shown_under_the_track_s_answer(run):
    text = run("report", "--track", "nsm-shear", "--rank-by", "mean").out
    assert text.startswith("Ranked by: Mean") and "leads on" not in text


def test_the_track_chooses_the_order_unless_the_user_does(run):
    def first(*options):
        row = json.loads(run("report", *options, "--format=json").out)[0]
        return row["model"], row["ranked_by"]

    assert first("--track=nsm-shear") == ("bianco2006-pm-45", "log_rmse")
    by_points = first("--track=nsm-shear", "--rank-by=demerit_points")
    assert by_points == ("nanni2004-shear", "demerit_points")
    assert first("--track=nsm-shear@1") == ("baseline:constant", "demerit_points")


def test_the_proposed_model_against_dm_as_their_source_compares_them(bundled):
    """The expected figures come from a separate recomputation."""
    summary = benchdb.Bench(bundled).track("nsm-shear").head_to_head.summary
    proposed = summary[summary["model"] == "bianco2006-pm"].set_index("study")
    assert proposed.loc["All", ["n", "closer", "inside"]].tolist() == [33, 31, 9]
    assert proposed.loc["Dias and Barros 2006", "mean_to_low"] == pytest.approx(0.96, abs=0.005)
    assert (summary[["below", "inside", "above"]].sum(axis=1) == summary["n"]).all()
    assert benchdb.Bench(bundled).track("nsm-shear", models=["bianco2006-dm"]).head_to_head is None


def test_a_track_saved_by_the_last_release_keeps_its_methods_until_saved_again(cli, tmp_path):
    shutil.copy(Path(__file__).parents[1] / "releases" / "1675126" / "lab.db", tmp_path)

    def baseline_rank(track):
        board = rows(cli("--db=lab.db", "report", "--track", track, "--format=json"))
        return board["baseline:width"]["rank"]

    assert baseline_rank("made-up-track")
    assert cli("--db=lab.db", "tracks", "save", "made-up-track", "--track=made-up-track").code == 0
    assert not baseline_rank("made-up-track") and baseline_rank("made-up-track@1")
    listed = rows(cli("--db=lab.db", "tracks", "--run=7", "--format=json"), "track")
    assert "eb-shear-debonding" not in listed and {t["version"] for t in listed.values()} == {1}
