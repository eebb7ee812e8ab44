import pytest

from benchdb.sources.published import load_published, published_results
from benchdb.stats import BANDS


@pytest.fixture
def printed(db):
    load_published(db)
    return published_results(db, "flexure")


def test_loading_again_changes_nothing(db, printed):
    assert load_published(db) == 0
    assert published_results(db, "flexure").equals(printed)
    assert published_results(db, "shear").empty


def test_all_eleven_tables_are_there(printed):
    numbers = printed["table_name"].str.findall(r"5\.(\d+)").explode().astype(int)
    assert set(numbers) == set(range(1, 12))


def test_the_transcription_agrees_with_itself_or_notes_the_misprint(printed):
    shares = printed[[band.column for band in BANDS]]
    assert shares.sum(axis="columns").tolist() == pytest.approx([100] * len(printed), abs=0.021)
    points = shares @ [band.points for band in BANDS]
    misprinted = (points - printed["demerit_points"]).abs() > 1
    misprinted |= (printed["std"] / printed["mean"] - printed["cov"]).abs() > 0.015
    assert printed.loc[misprinted, "n"].tolist() == [26, 26, 234, 234]
    assert printed.loc[misprinted, "note"].notna().all()


def test_the_headline_has_one_row_a_model(db, printed):
    headline = published_results(db, "flexure", headline=True)
    assert headline["demerit_points"].tolist() == [48, 120, 73, 129]
    assert set(headline["basis"]) == {"as published, on her 234 tests"}
    assert "as published, on her 26 tests" in set(printed["basis"])
