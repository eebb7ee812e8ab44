"""Load a learner's training rows and cross-validation folds from the database."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import sqlalchemy as sa

from benchdb.adapter import Model, Outcome, evaluate
from benchdb.adapter.batch import Columns, Mask, as_columns
from benchdb.adapter.learner import FOLDS, Learner
from benchdb.errors import ModelError
from benchdb.fields import CATALOGUE, MEASURED, fields_of
from benchdb.quality.inclusion import programmes, standing
from benchdb.scoring.learning.cross_validation import Split, assign_folds, random_folds
from benchdb.scoring.learning.estimators import Codes
from benchdb.scoring.learning.fitting import fit
from benchdb.scoring.learning.leakage import fault_in_extras
from benchdb.storage.database import Database
from benchdb.storage.specimens import load_specimens


def load_split(
    connection: sa.Connection,
    kind: str,
    *,
    folds: int = FOLDS,
    seed: int = 0,
    learns_from: Mapping[str, Sequence[str]] | None = None,
    required: Iterable[str] = (),
    columns: Iterable[str] = (),
    as_of: int | None = None,
) -> tuple[pd.DataFrame, Split]:
    """Load all tests of one kind, and assign them to cross-validation folds.

    The folds depend only on the tests, the number of folds and the seed, so all learners share
    them. They are stratified by technique and dataset.

    Args:
        connection: An open database connection.
        kind: The kind of test.
        folds: The number of folds.
        seed: The seed for assigning studies to folds.
        learns_from: The allowed values of text columns. It limits the training rows only.
        required: The columns that a training row must have.
        columns: Further columns to load.
        as_of: Read the data as they were after this change. By default, the latest.

    Returns:
        The tests, with their study in the column ``programme``, and the split in the same order.
    """
    learns_from, required = learns_from or {}, [name for name in required if name in CATALOGUE]
    wanted = [MEASURED[kind], "technique", *(name for name in learns_from if name != "dataset")]
    tests = load_specimens(connection, kind, columns=[*wanted, *required, *columns], as_of=as_of)
    tests["programme"] = programmes(connection, kind, as_of=as_of)["programme"]
    inclusion = standing(connection, kind, as_of=as_of).set_index("revision_id")
    tests = tests.sort_values("revision_id", ignore_index=True)
    inclusion = inclusion.reindex(tests["revision_id"]).reset_index(drop=True)

    measured = tests[MEASURED[kind]].to_numpy(float)
    eligible = ~np.isnan(measured)
    counts = _counted_in_reports(inclusion, eligible)
    studies = _study_numbers(tests, inclusion["duplicate_group"])
    strata = tests.groupby(["technique", "dataset"], dropna=False).ngroup().to_numpy(np.intp)
    eligible &= tests[required].notna().all(axis=1).to_numpy()
    for name, values in learns_from.items():
        eligible &= tests[name].isin(values).to_numpy()
    return tests, Split(
        revisions=tests["revision_id"].to_numpy(np.int64),
        measured=measured,
        teaches=_counted_in_reports(inclusion, eligible),
        studies=studies,
        folds=assign_folds(studies, folds, seed, strata=strata, counts=counts),
        random_folds=random_folds(counts, folds, seed),
    )


def _counted_in_reports(inclusion: pd.DataFrame, eligible: Mask) -> Mask:
    """Return the eligible tests that are not left out, with only the best copy of a duplicate."""
    sound = (inclusion["left_out"].fillna("") == "") & eligible
    copies = inclusion[sound].sort_values("duplicate_rank")["duplicate_group"].dropna()
    return np.asarray(sound & ~inclusion.index.isin(copies.index[copies.duplicated()]))


def _study_numbers(tests: pd.DataFrame, copies: pd.Series) -> Codes:
    """Return a study number for each test.

    Studies that share a duplicated test get one number, as do a dataset's tests of unknown study.
    """
    names = ("of " + tests["programme"]).fillna("unknown in " + tests["dataset"])
    codes = pd.Series(pd.factorize(names, sort=True)[0])
    while True:
        least = codes.groupby(copies).transform("min").fillna(codes)
        joined = least.groupby(codes).transform("min").astype(codes.dtype)
        if joined.equals(codes):
            return np.asarray(pd.factorize(codes, sort=True)[0], dtype=np.intp)
        codes = joined


@dataclass(frozen=True, eq=False)
class TrainingSet:
    """One learner's inputs for every test of its kind. It can be pickled and sent to a worker.

    Attributes:
        columns: The input columns, with ``revision_id``.
        split: The measured results, training rows and folds.
        fault: Why the learner must not be trained, as when a feature leaks the result; else "".
    """

    columns: Columns
    split: Split
    fault: str

    def fit(self, learner: Learner) -> Model:
        """Fit to all training rows and return an ordinary model; raise ModelError on a fault."""
        if self.fault:
            raise ModelError(f"{learner.id}: {self.fault}.")
        return fit(learner, self.columns, self.split.targets)

    def __call__(self, learner: Model, columns: Columns) -> Outcome:
        """Act as a worker's step: fit to all training rows, then predict ``columns``."""
        assert isinstance(learner, Learner)
        return evaluate(self.fit(learner), columns)


def load_training_set(
    connection: sa.Connection, learner: Learner, *, as_of: int | None = None
) -> TrainingSet:
    """Load a learner's training set, as it is now or as it was after change ``as_of``."""
    every_field = [field.name for field in fields_of(learner.kind)] if learner.extras else []
    tests, split = load_split(
        connection,
        learner.kind,
        folds=learner.folds,
        seed=learner.seed,
        learns_from=learner.learns_from,
        required=learner.required,
        columns=[*learner.stored_inputs, *every_field],
        as_of=as_of,
    )
    columns, _ = as_columns(tests, learner.inputs, learner.extras)
    columns["revision_id"] = split.revisions
    return TrainingSet(columns, split, fault_in_extras(learner, tests, columns, split))


def trained(db: Database, model: Model) -> Model:
    """Fit a learner to all its training rows in ``db``. Return any other model unchanged."""
    if not isinstance(model, Learner):
        return model
    with db.read() as connection:
        tests = load_training_set(connection, model)
    return tests.fit(model)
