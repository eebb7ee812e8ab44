"""Loading the tests of a large database, as screening does."""

import pandas as pd
import pytest

from benchdb.fields import KINDS
from benchdb.storage import specimens
from tests.quality.made_up import add


@pytest.mark.parametrize("kind", KINDS)
def test_skipping_blank_columns_reads_the_same_table(db, monkeypatch, kind):
    add(db, {}, {"specimen": "B2", "fct_mpa": 3.1}, kind="shear")
    with db.read() as connection:
        whole = specimens.load_specimens(connection, kind)
        monkeypatch.setattr(specimens, "_MANY_REVISIONS", 0)
        pd.testing.assert_frame_equal(specimens.load_specimens(connection, kind), whole)
