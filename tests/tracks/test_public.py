"""The tracks on the public compilations."""

from pathlib import Path

import pytest

import benchdb
from benchdb import stats
from benchdb.fields import KINDS
from scripts.write_findings import findings, with_findings

CHECKOUT = Path(__file__).parents[2]

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def bench(mirror, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("BENCHDB_PLUGINS", raising=False)
        with benchdb.connect(tmp_path_factory.mktemp("public") / "public.sqlite") as opened:
            opened.init()
            opened.fetch(mirror=mirror)
            yield opened


def test_the_findings_are_what_the_tracks_give(bench):
    for name, block in findings(bench.db).items():
        page = (CHECKOUT / name).read_text("utf-8")
        assert page == with_findings(page, block), "run: python -m scripts.write_findings"


def test_the_current_codes_cover_their_tracks(bench):
    for report in bench.track_reports():
        board = report.board[report.board["current_code"] & (report.board["n"] > 0)]
        if not report.track.id.startswith("nsm"):
            # These two do not cover side bonding.
            assert set(board["model"][board["rank"].isna()]) <= {"cnr2013-shear", "fib90-shear"}
            assert (board["n"] == report.n).sum() >= 2


def test_no_test_is_in_both_the_crack_and_the_plate_end_track(bench):
    whole, cracks, ends = (
        set(bench.sample(track=name).rows) for name in ("peeling", "ic-debonding", "end-debonding")
    )
    assert cracks | ends == whole and not cracks & ends


@pytest.mark.parametrize("kind", KINDS)
def test_no_built_in_model_seems_to_have_seen_the_answers(bench, kind):
    scores = bench.scores(kind)
    choices = [{"datasets": name} for name in ((), *scores.specimens["dataset"].unique())]
    choices += [{"track": track.id} for track in scores.tracks if track.kind == kind]
    for choice in choices:
        board = stats.leaderboard(stats.select(scores, stats.Selection(kind, **choice)))
        assert set(board["too_close"]) == {""}


def test_each_answer_is_short_and_names_no_dataset(bench):
    for report in bench.track_reports():
        assert len(report.verdict.split()) <= 65 and ";" not in report.verdict
        assert not any(name in report.verdict for name in bench.datasets()["dataset"])
        baselines = report.board[report.board["baseline"]]
        assert baselines["rank"].isna().all()
        assert report.shortfall or baselines["median"].between(0.95, 1.05).all()


def test_mofidi_is_ranked_where_the_frp_can_debond(bench):
    report = bench.track("eb-shear-debonding")
    assert set(report.sample.specimens["scheme"]) == {"U", "side"}
    assert report.board.set_index("model")["rank"].notna()["mofidi2011-shear"]
