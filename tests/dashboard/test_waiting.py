"""The pages while tests wait for scores, and while a costly model is unfinished."""

import pytest

from benchdb.adapter import Model
from benchdb.scoring.registry.loading import load_registry
from benchdb.scoring.run import score
from tests.made_up import store
from tests.tracks.test_waiting import joints

pytestmark = pytest.mark.slow


def test_a_track_keeps_its_board_and_the_runs_page_says_what_is_left(visit, bundled):
    def compute(x, p):
        if x.bond_length_mm[0] == 108:
            raise KeyboardInterrupt
        return x.bond_length_mm / 10

    registry = load_registry()
    slow = {"id": "slow", "title": "Slow mesh", "kind": "bond", "required": ["bond_length_mm"]}
    registry.add(Model(**slow, compute=compute, costly=True), code="1")
    store(bundled, joints(12))
    with pytest.raises(KeyboardInterrupt):
        score(bundled, registry, kind="bond", costly=True)
    assert "out of date" not in visit(bundled, page="tracks").text

    store(bundled, joints(14))
    assert "; 2 waiting for scores" in visit(bundled, page="tracks").text
    page = visit(bundled, page="compare", track="eb-bond")
    assert "2 new or edited tests wait for scores" in page.text
    assert "In progress: Slow mesh (4 tests to go)" in page.text
    assert "No model is ranked" not in page.text
    assert "wait for scores" not in page.press("Rescore now").text
    [bar] = visit(bundled, page="runs").app.get("progress")
    assert "Slow mesh: 22 of 28 tests done" in bar.proto.text  # with the 14 bundled ones
