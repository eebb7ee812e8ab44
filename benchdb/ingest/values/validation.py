"""Validate whole rows and files: required fields, possible proportions and unique names."""

import numpy as np
import pandas as pd

from benchdb._util.plurals import count
from benchdb.ingest.columns.column import DATASET
from benchdb.ingest.options import KEEP
from benchdb.ingest.problems import REPEATED_SPECIMEN, Message, name_rows, quoted
from benchdb.ingest.values.parsing import Parser
from benchdb.quality.curation.values import CANNOT_EXCEED, results_of


def check_required(parser: Parser, *, require_measured: bool) -> None:
    """Refuse tests that lack a name or, if ``require_measured`` is set, a result."""
    if parser.table.empty:
        parser.matcher.refuse("there are no rows of tests under the header.")
    # A prediction needs no names.
    if not (
        require_measured or parser.matcher.of("specimen") or "specimen" in parser.options.constants
    ):
        parser.table["specimen"] = _row_labels(parser)
    elif not parser.options.number_rows:
        _require(parser, ["specimen"], can_number=True)
    if require_measured:
        _require(parser, results_of(parser.kind))


def _require(parser: Parser, names: list[str], *, can_number: bool = False) -> None:
    """Refuse the file if no column gives one of ``names``, and each row that has none of them."""
    matcher, what = parser.matcher, " or ".join(names)
    known = parser.known
    sources = [*names, *(name for name in known.stand_ins if known.fills(name)[0] in names)]
    sources = [name for name in sources if name in (*names, *known.results)]
    if matcher.undecided().intersection(sources):
        return
    if not any(matcher.of(name) or name in parser.options.constants for name in sources):
        headers = ", ".join(quoted(column.title) for column in matcher.columns[:6])
        cause = (
            f"no column gives {what}, which a {parser.kind} test needs. The header begins with "
            f"{headers}."
        )
        alternative = " or --number-rows" if can_number else ""
        remedy = f"Use --map HEADER={names[0]}{alternative}, or check --kind and --header-row."
        options = ["columns", *["number_rows"] * can_number, "kind", "header_row"]
        matcher.refuse(Message(cause, remedy, *options))
        return
    explained = set().union(*(parser.faulty.get(name, ()) for name in sources))
    blamed = next((name for name in sources if matcher.of(name)), names[0])
    for row in np.flatnonzero(parser.table[names].isna().all(axis=1)).tolist():
        if row not in explained:
            reasons = (parser.underived.get((row, name)) for name in names)
            if reason := next(filter(None, reasons), None):
                parser.refuse(row, blamed, Message.of(reason).prefixed(f"it gives no {what}: "))
            else:
                parser.refuse(row, blamed, f"there is no value, but a test needs its {what}.")


def check_proportions(parser: Parser) -> None:
    """Refuse rows in which a value exceeds its bound, such as a depth above the height."""
    table = parser.table
    for part, whole in CANNOT_EXCEED:
        if part in table and whole in table:
            parts, wholes = table[part].to_numpy(), table[whole].to_numpy()
            for row in np.flatnonzero(parts > wholes).tolist():
                reason = f"{part} of {parts[row]:g} cannot exceed {whole} of {wholes[row]:g}."
                parser.refuse(row, part, reason)


def check_depths(parser: Parser) -> None:
    """Ask about a depth column that is always under half the height.

    It is probably measured from the tension face, or is another length.
    """
    for name in ("depth_mm", "frp_depth_mm"):
        column = parser.matcher.of(name)
        if column and column.rank > 0:
            share = (parser.table[name] / parser.table["height_mm"]).dropna()
            if len(share) and share.max() < 0.5:
                cause = (
                    f"{name} is measured from the compression face, but every value is under half "
                    "the height. If that is right, say so:"
                )
                remedy = (
                    f"{column.option('--map', name)}. If it is another length: "
                    f"{column.option('--map', KEEP)}."
                )
                parser.matcher.refuse(Message(cause, remedy, "columns"), column)
                column.ask("every value is under half the height")
                parser.table[name] = np.nan


def check_identities(parser: Parser) -> None:
    """Refuse rows that name the same specimen, unless ``number_rows`` tells them apart."""
    matcher, table = parser.matcher, parser.table
    if parser.struck.any():
        # If a test was struck through and typed again, the new row keeps the name.
        replaced = [row for rows in _clashes(parser) for row in rows if parser.struck[row]]
        table.loc[replaced, "specimen"] += " (struck through)"
    if parser.options.number_rows:
        labels = _row_labels(parser)
        clashing = table.index.isin([row for rows in _clashes(parser) for row in rows])
        names = table["specimen"].mask(clashing, table["specimen"] + " (" + labels + ")")
        table["specimen"] = names.fillna(labels)

    study, blank = matcher.of("study"), int(table["study"].isna().sum())
    advice = "If they are different tests, rename one or use --number-rows."
    options = ["number_rows"]
    if study and 0 < blank < len(table) and not study.cells.filled().all():
        fill = "If a blank study means the same as above, use --fill-down study."
        cause = f"{quoted(study.title)} is blank in {count(blank, 'row')}."
        matcher.notices.append(Message(cause, fill, "fill_down"))
        advice += f" {fill}"
        options.append("fill_down")
    if (own := matcher.of(DATASET)) and len(own.cells.values) > 1 and parser.options.dataset:
        advice, options = "To keep the file's datasets apart, leave out --dataset.", ["dataset"]
    for rows in _clashes(parser):
        specimen, of_study = table["specimen"].iat[rows[0]], table["study"].iat[rows[0]]
        who = quoted(specimen) + (f" of {quoted(of_study)}" if pd.notna(of_study) else "")
        cause = f"{who} stands in {name_rows(parser.row_numbers[rows].tolist())}."
        message = Message(cause, advice, *options, code=REPEATED_SPECIMEN)
        for row in rows:
            parser.refuse(row, "specimen", message)


def _row_labels(parser: Parser) -> pd.Series:
    return pd.Series([f"row {number}" for number in parser.row_numbers], dtype="str")


def _clashes(parser: Parser) -> list[list[int]]:
    """Return the groups of rows that share a dataset, study and specimen name."""
    keys = parser.table[["study", "specimen"]].assign(dataset=parser.datasets)
    clashing = keys[keys.duplicated(keep=False) & keys["specimen"].notna()].fillna("")
    groups: dict[tuple[str, ...], list[int]] = {}
    for row, key in zip(clashing.index.tolist(), clashing.to_numpy().tolist(), strict=True):
        groups.setdefault(tuple(key), []).append(row)
    return list(groups.values())
