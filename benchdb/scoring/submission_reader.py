"""Read a file of predictions made outside benchdb, and match each row to a stored test."""

import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from benchdb.errors import BenchdbError, did_you_mean
from benchdb.fields import MEASURED
from benchdb.ingest.options import IGNORE, ReadOptions
from benchdb.ingest.problems import REPEATED_SPECIMEN, Message, Problem
from benchdb.ingest.reading import inspect_tests
from benchdb.ingest.refusal import Refused
from benchdb.ingest.result import Reading
from benchdb.ingest.source_to_sheet import Source
from benchdb.ingest.vocabulary.header_matching import header_key, split_unit

NAMES = ["dataset", "study", "specimen"]
_USUAL_HEADERS = ("predicted", "prediction", "pred")
_RIVALS_SHOWN = 4


def read_predictions(
    source: Source, kind: str, column: str | None, options: ReadOptions, name: str | None
) -> Reading:
    """Read a file of predictions.

    Args:
        column: The header of the predictions. The default is "predicted", "prediction" or "pred".
        name: What messages call the source.

    Returns:
        A reading whose measured column holds the predictions, in that column's unit.

    Raises:
        Refused: If the file cannot be read, or does not have exactly one such column.
    """
    options = replace(options, specimens_in=options.specimens_in or "rows")
    survey = inspect_tests(source, kind=kind, options=options, require_measured=False, name=name)
    if not survey.columns:
        raise Refused(survey.name, survey.problems)
    wanted = {header_key(text) for text in ([column] if column else _USUAL_HEADERS)}
    found = [c for c in survey.columns if header_key(c.header) in wanted] or [
        c for c in survey.columns if header_key(split_unit(c.header)[0]) in wanted
    ]
    if len(found) != 1:
        what = "several columns are" if found else "no column is"
        headers = ", ".join(repr(c.header) for c in survey.columns[:12])
        cause = f"{what} headed {column or 'predicted'!r}. Name the predictions' among {headers}."
        raise Refused(survey.name, [Problem(cause)])
    handle, unit = f"#{found[0].position}", split_unit(found[0].header)[1]
    others = {f"#{c.position}": IGNORE for c in survey.columns if c.field not in NAMES}
    chosen = replace(
        options,
        columns={**options.columns, **others, handle: MEASURED[kind]},
        units={**({handle: unit.symbol} if unit else {}), **options.units},
    )
    return inspect_tests(
        source, kind=kind, options=chosen, require_measured=False, name=name, predicted=True
    )


def stored_column(tests: pd.DataFrame, column: str) -> pd.DataFrame:
    """Return an extra column of stored tests as a table of predictions, with the tests' names."""
    extras = [json.loads(text) if isinstance(text, str) else {} for text in tests["extras"]]
    known = dict.fromkeys(name for row in extras for name in row)
    if column not in known:
        listed = f" The imported sheets add {', '.join(known)}." if 0 < len(known) <= 12 else ""
        raise BenchdbError(
            f"No test has an extra column {column!r}.{did_you_mean(column, known) or listed}"
        )
    table = tests[NAMES].assign(**{column: [row.get(column) for row in extras]})
    return table.dropna(subset=column).reset_index(drop=True)


def match(reading: Reading, tests: pd.DataFrame) -> tuple[dict[int, float], list[Problem]]:
    """Match each row of a file of predictions to one of the stored ``tests``.

    Returns:
        The predictions by revision id, and a problem for each row that gives none.

    Raises:
        Refused: If the reading has a problem with the whole file.
    """
    candidates: dict[str, list[tuple[int, str, str, str, str]]] = defaultdict(list)
    for test in tests[["revision_id", *NAMES, "programme"]].fillna("").itertuples(index=False):
        candidates[_loosely(test.specimen)].append(test)
    has_study = any(column.field == "study" for column in reading.columns)
    rows = reading.table.assign(dataset=reading.datasets)[NAMES].fillna("")
    values = reading.table[MEASURED[reading.kind]]

    problems = list(_unread(reading))
    claims: dict[int, list[tuple[int, str, float]]] = defaultdict(list)
    for number, names, value in zip(reading.row_numbers, rows.to_numpy(), values, strict=True):
        found = _tests_named(candidates.get(_loosely(names[2]), []), *names, has_study=has_study)
        who = _called(*names)
        if len(found) == 1:
            claims[found[0][0]].append((number, who, value))
        elif found:
            rivals = "; ".join(_called(*test[1:4]) for test in found[:_RIVALS_SHOWN])
            rivals += "; ..." if len(found) > _RIVALS_SHOWN else ""
            cause = f"matches {len(found)} tests ({rivals}). Give its dataset and study."
            problems.append(Problem(f"{who} {cause}", number))
        else:
            namesakes = candidates.get(_loosely(names[2]))
            hint = f" There is {_called(*namesakes[0][1:4])}." if namesakes else ""
            problems.append(Problem(f"{who} matches no {reading.kind} test.{hint}", number))
    for claim in claims.values():
        if len(claim) > 1:
            problems += [Problem(f"{who} is given more than once.", row) for row, who, _ in claim]
    single = {revision: claim[0][2] for revision, claim in claims.items() if len(claim) == 1}
    return single, sorted(problems, key=lambda problem: problem.row or 0)


def _unread(reading: Reading) -> Iterator[Problem]:
    """Yield the reader's problems with each row's specimen named.

    For a repeated specimen, the reader's advice on importing is left out.
    """
    names = reading.refusals.set_index("row")[NAMES].fillna("")
    for problem in reading.problems:
        if problem.row is None:
            raise Refused(reading.name, reading.problems)
        who, message = _called(*names.loc[problem.row]), Message.of(problem.message)
        if message.code == REPEATED_SPECIMEN:
            yield Problem(f"{who} is given more than once.", problem.row)
        else:
            yield Problem(message.prefixed(f"{who} is not read: "), problem.row)


def _tests_named(
    namesakes: list[tuple[int, str, str, str, str]],
    dataset: str,
    study: str,
    specimen: str,
    *,
    has_study: bool,
) -> list[tuple[int, str, str, str, str]]:
    """Return the tests whose names match exactly, or else ignoring case and spaces."""
    near = [test for test in namesakes if _loosely(dataset) in ("", _loosely(test[1]))]
    exact = [test for test in near if test[3] == specimen and (test[2] == study or not has_study)]
    return exact or [t for t in near if _loosely(study) in ("", _loosely(t[2]), _loosely(t[4]))]


def _loosely(name: str) -> str:
    return "".join(name.split()).casefold()


def _called(dataset: str, study: str, specimen: str) -> str:
    """Return how a message refers to a specimen."""
    if not specimen:
        return "it"
    return repr(specimen) + (f" of {study!r}" if study else "") + (dataset and f" in {dataset}")
