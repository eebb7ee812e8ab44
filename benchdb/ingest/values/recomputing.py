"""Derive values again after a correction, with the formulas that the import used.

The database has no columns for stand-ins. They are read back from the flag of each derived value.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

import pandas as pd
import sqlalchemy as sa

from benchdb.fields import Field
from benchdb.ingest.cells import number_text
from benchdb.ingest.problems import Message, RowFlag, quoted
from benchdb.ingest.values.conversions import CUBE_FACTOR, evaluate, stand_in_text, steps
from benchdb.ingest.values.formulas import CannotDerive, Formula, Row
from benchdb.ingest.vocabulary.header_matching import vocabulary
from benchdb.quality.curation.derived import (
    NAMED_CONTROL,
    Flag,
    FlaggedTest,
    Formulas,
    Recomputed,
    named_control_message,
)
from benchdb.quality.curation.reimport import apply_stored
from benchdb.quality.curation.stored import identity
from benchdb.quality.curation.values import Value, plain
from benchdb.quality.input_rules import misfits

_STAND_IN = {(code, target): quantity for quantity, target, code, _ in steps(CUBE_FACTOR)}
"""The stand-in that a flag's ``original`` holds, by the flag's code and field."""

_COMPILED = {"moment-from-load": "from-load", "load-is-shear": "from-shear"}
"""The flags by which the reader of a public compilation marks the same formulas for the moment."""

_PLIES = re.compile(r"Thickness is (\S+) ×")
_CUBE_FACTOR = re.compile(r"Cylinder strength is (\S+) ×")
_LOADING = re.compile(r"for a total (\S+) load")
_SPAN = re.compile(r"The span L is (\S+) mm")
_ROW_NUMBER = re.compile(r" ?\(?row \d+\)?$")

_Causes = dict[str, frozenset[tuple[int, str]]]
"""By the name of a test's value, the edits that it depends on."""


class ImportFormulas(Formulas):
    """The formulas of `conversions.derive`, and the gain over a control beam."""

    def stand_ins(self, kind: str) -> Mapping[str, Field]:
        """Return the stand-ins of a kind of test, by name."""
        return {name: each.field for name, each in vocabulary(kind).stand_ins.items()}

    def derived_fields(self, flags: Iterable[Flag]) -> set[str]:
        """Return the names of the fields that these flags mark as derived."""
        return {target for _, target in _derivations(flags)}

    def stand_in_values(self, kind: str, test: FlaggedTest) -> dict[str, Value]:
        """Return the stand-ins from which a test's values are derived."""
        found: dict[str, Value] = {}
        for step, flag in _derivations(test.flags).items():
            found |= _read_stand_ins(vocabulary(kind).fields[_STAND_IN[step]], flag, test)
        return found

    def recompute(self, kind: str, tests: Mapping[int, FlaggedTest]) -> list[Recomputed]:
        """Return the derived values that depend on the edits. ``tests`` include control beams."""
        return list(_Recomputation(kind, tests).run()) if tests else []


FORMULAS = ImportFormulas()


def keep_corrections_and_derive(
    connection: sa.Connection, kind: str, table: pd.DataFrame, flags: Sequence[RowFlag]
) -> tuple[pd.DataFrame, pd.DataFrame, list[RowFlag]]:
    """Apply the stored corrections to an import, and recompute what it derives from them.

    Args:
        connection: An open connection. Nothing is written.
        kind: "bond", "shear" or "flexure".
        table: The new rows, with ``dataset`` and the catalogue's columns.
        flags: The flags that come with the rows.

    Returns:
        The table and the report of `reimport.Kept`, and the flags to store.

    Raises:
        BenchdbError: A correction makes one of the table's derived values impossible.
    """
    by_row = ((f.row, Flag(f.code, f.severity, f.field, f.message, f.original)) for f in flags)
    table, report, recomputed = apply_stored(connection, kind, table, by_row, FORMULAS)
    kept = set(report.loc[report["outcome"] == "kept", ["row", "field"]].itertuples(index=False))
    new = {(each.key, each.field.name, each.flag.code): each.flag for each in recomputed}
    stay = [
        f for f in flags if (f.row, f.field) not in kept and (f.row, f.field, f.code) not in new
    ]
    return table, report, stay + [RowFlag(row, **f._asdict()) for (row, _, _), f in new.items()]


def _derivations(flags: Iterable[Flag]) -> dict[tuple[str, str], Flag]:
    """Return the flags that mark a derived value, by the formula's code and target.

    A recomputed value's flag follows that of a compilation's reader, and so takes its place.
    """
    flagged = (((_COMPILED.get(f.code, f.code), f.field or ""), f) for f in flags)
    return {step: flag for step, flag in flagged if step in _STAND_IN and flag.original}


def _read_stand_ins(stand_in: Field, flag: Flag, test: FlaggedTest) -> dict[str, Value]:
    """Return the stand-in of one flag, and the formula's other inputs that are no columns."""
    name, text = stand_in.name, flag.original or ""
    if not stand_in.is_numeric:
        return {name: text}
    if control := NAMED_CONTROL.match(flag.message):
        return {"control_specimen": control[1], name: float(control[2])}
    number, source = float(text.split()[0]), test.values | test.source
    if flag.code == "moment-from-load":  # in N
        return {name: number / 1000}
    if flag.code == "load-is-shear":
        return {name: _nine_digits(1000 * source["moment_knm"] / source["shear_span_mm"])}
    found: dict[str, Value] = {name: number}
    if plies := _PLIES.match(flag.message):
        found["plies"] = float(plies[1])
    if flag.field == "total_shear_kn" and (loading := _LOADING.search(flag.message)):
        found |= {"loading": loading[1], "span_mm": None}
        if span := _SPAN.search(flag.message):
            found["span_mm"] = float(span[1])
        elif loading[1] == "3-point" and (rest := number - source["total_shear_kn"]) > 0:
            # An import does not store a shear test's span. It follows from V = P·(L − a)/L.
            found["span_mm"] = _nine_digits(source["shear_span_mm"] * number / rest)
    return found


def _nine_digits(number: float) -> float:
    """Round away the error of a back-calculation."""
    return float(f"{number:.9g}")


class _Recomputation:
    """Applies the formulas in the import's order, so that a change passes along a chain."""

    def __init__(self, kind: str, tests: Mapping[int, FlaggedTest]) -> None:
        self.fields = vocabulary(kind).fields
        self.keys, self.tests = list(tests), list(tests.values())
        table = pd.DataFrame([test.values for test in self.tests], columns=list(self.fields))
        self.row = Row(table.astype({n: float for n, f in self.fields.items() if f.is_numeric}))
        self.causes: list[_Causes] = [
            {name: frozenset({(key, name)}) for name in test.edited} for key, test in tests.items()
        ]
        self.by_name: dict[tuple[str, ...], list[int]] = defaultdict(list)
        for position, test in enumerate(self.tests):
            dataset, study, name = identity(test.values)
            # The import may add a row number to a name, or to a blank, after it writes the flag.
            for each in dict.fromkeys([name, _ROW_NUMBER.sub("", name) or "None"]):
                self.by_name[dataset, study, each].append(position)

    def run(self) -> Iterator[Recomputed]:
        """Yield each derived value that depends on an edit."""
        derivations = [_derivations(test.flags) for test in self.tests]
        for quantity, target, code, formula in steps(CUBE_FACTOR):
            for position, flags in enumerate(derivations):
                if flag := flags.get((code, target)):
                    own = _with_own_factor(flag) if code == "from-cube" else formula
                    yield from self._derive(position, quantity, flag._replace(code=code), own)

    def _derive(
        self, position: int, quantity: str, flag: Flag, formula: Formula
    ) -> Iterator[Recomputed]:
        """Yield one derived value, if it depends on an edit."""
        row, causes, field = self.row, self.causes[position], self.fields[flag.field or ""]
        row.move_to(position)
        value, fault, control = None, "", None
        try:
            if flag.code == "from-control" and (
                NAMED_CONTROL.match(flag.message) or "control_specimen" in causes
            ):
                control = self._take_control(position)
            if pd.isna(row[quantity]):
                raise CannotDerive(f"that takes {quantity} too.")
            value, message = evaluate(formula, row, field)
        except CannotDerive as lack:
            # The reader's remedies are options of `ingest`, which a correction does not have.
            cause = Message.of(lack).cause
            fault = re.sub(r"(: a column, or a shared| Is the unit).*", "", cause).rstrip(".") + "."
        if not (edits := frozenset().union(*(causes.get(name, ()) for name in row.read))):
            return
        causes[field.name] = edits
        if value is not None:
            row.column(field.name)[position] = value
            flag = self._flag(flag, quantity, message, control)
            fault = self._misfit(position, field.name)
        yield Recomputed(self.keys[position], field, None if fault else value, flag, edits, fault)

    def _flag(self, old: Flag, quantity: str, message: str, control: str | None) -> Flag:
        """Return the flag of the value just computed, as an import would word it."""
        row = self.row
        if control:
            message = named_control_message(control, row["control_shear_kn"])
            original = stand_in_text(self.fields[quantity], row["total_shear_kn"])
        else:
            original = stand_in_text(self.fields[quantity], row[quantity])
        if old.field == "total_shear_kn" and "span_mm" in row.read:
            message += f" The span L is {number_text(row['span_mm'])} mm."
        return old._replace(message=message, original=original)

    def _take_control(self, position: int) -> str:
        """Give a beam the present total shear of its control, and return the control's name."""
        row, causes = self.row, self.causes[position]
        name, shears = row["control_specimen"], row.column("control_shear_kn")
        causes.pop("control_shear_kn", None)  # it is the control's own value, to be corrected there
        found = self.by_name[(*identity(self.tests[position].values)[:2], name)]
        exact = [n for n in found if self.tests[n].values["specimen"] == name]
        if "control_specimen" in causes:
            found = [n for n in exact if n != position]
            if not found:
                raise CannotDerive(f"its study has no other beam {quoted(str(name))}.")
        else:
            found = exact or [n for n in found if self._had_shear(n, shears[position])]
        if not found:  # the control beam is not stored, so the flag's value holds
            return str(name)
        edits = (self.causes[n].get("total_shear_kn", ()) for n in found)
        causes["control_shear_kn"] = frozenset().union(*edits)
        totals = {row.column("total_shear_kn")[n] for n in found}
        shears[position] = totals.pop()
        if pd.isna(row["control_shear_kn"]):
            raise CannotDerive(f"its control beam {quoted(name)} has no total shear.")
        if totals:
            raise CannotDerive(f"its control beam may be any of {len(found)} named {quoted(name)}.")
        return str(self.tests[found[0]].values["specimen"] if len(found) == 1 else name)

    def _had_shear(self, position: int, shear: float) -> bool:
        """Return whether a beam's source gave this total shear, to the digits of a flag."""
        test = self.tests[position]
        total = plain(self.fields["total_shear_kn"], (test.values | test.source)["total_shear_kn"])
        return total is not None and f"{total:g}" == f"{shear:g}"

    def _misfit(self, position: int, name: str) -> str:
        """Return why a value does not fit the test's other sizes, or ""."""
        if not name.endswith("_mm"):
            return ""
        sizes = {n: [self.row.column(n)[position]] for n in self.fields if n.endswith("_mm")}
        found = (
            f for f in misfits(pd.DataFrame(sizes)) if f.field == name and f.severity == "bound"
        )
        return next((each.message[0].lower() + each.message[1:] for each in found), "")


def _with_own_factor(flag: Flag) -> Formula:
    """Return the formula for f_c with the cube factor that the import used."""
    stated = _CUBE_FACTOR.match(flag.message)
    factor = float(stated[1]) if stated else CUBE_FACTOR
    return next(formula for _, _, code, formula in steps(factor) if code == flag.code)
