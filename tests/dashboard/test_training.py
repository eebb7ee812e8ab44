import io

import pandas as pd
import pytest

from benchdb.scoring.run import score
from tests.learning.made_up import Mean, lab, learner, registry_of
from tests.made_up import scores, store

pytestmark = pytest.mark.slow


class Printable(Mean):
    def formula(self):
        return f"P = {self.mean:.1f}"


def test_a_learner_s_page_shows_both_splits_and_its_formula(bundled, visit):
    store(bundled, lab())
    score(bundled, registry_of(learner(Printable, learns_from={"technique": ["EB"]})))
    page = visit(bundled, page="model", kind="bond", focus="mine")
    assert list(page.table("split", "cov")["split"]) == ["studies held out", "random split"]
    assert page.app.code[0].value == f"P = {lab()['load_kn'].mean():.1f}"


def test_predictions_are_submitted_and_unmatched_rows_named(bundled, visit):
    store(bundled, lab())
    page = visit(bundled, page="data", kind="bond", view="predictions")
    page.upload("mine.csv", b"specimen,predicted\nS0-0,20\nnobody,21\n", "File of predictions")
    page.set("text_input", "Model id", "theirs").press("Submit predictions")
    assert "row 3: 'nobody' matches no bond test" in page.text
    page.set("checkbox", "Store the rows that match, even if others do not", True)
    page.press("Submit predictions")
    assert scores(bundled, "theirs")["predicted"]["S0-0"] == 20


def test_the_folds_have_inputs_and_the_column_of_predictions_can_be_named(bundled, visit):
    store(bundled, lab())
    page = visit(bundled, page="data", kind="bond", view="add", show="predictions")
    tests = pd.read_csv(io.BytesIO(page.files["bond-folds.csv"]()))
    mine = tests.assign(abaqus=tests["fc_mpa"] / 2)
    page.upload("mine.csv", mine.to_csv(index=False).encode(), "File of predictions")
    assert (
        "no column is headed"
        in page.set("text_input", "Model id", "theirs").press("Submit predictions").text
    )
    page.set("text_input", "Heading of their column", "abaqus").press("Submit predictions")
    assert scores(bundled, "theirs")["predicted"]["S0-0"] == pytest.approx(lab()["fc_mpa"][0] / 2)
