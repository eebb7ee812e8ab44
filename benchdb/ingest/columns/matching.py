"""Match each column of a sheet to a field and a unit, using its header and the user's options."""

from dataclasses import dataclass, field

from benchdb._util.plurals import count
from benchdb.errors import did_you_mean
from benchdb.ingest.columns import ambiguous
from benchdb.ingest.columns.column import DATASET, EXTRA_PREFIX, LEFT_OUT_COLUMNS, REFUSAL, Column
from benchdb.ingest.columns.neighbours import Neighbours
from benchdb.ingest.columns.result_columns import check_load_and_shear, check_results, choose_result
from benchdb.ingest.layout.sheet import Sheet
from benchdb.ingest.options import IGNORE, KEEP, ReadOptions
from benchdb.ingest.problems import Message, Problem, quoted
from benchdb.ingest.vocabulary.header_matching import LATER, Vocabulary
from benchdb.ingest.vocabulary.unit_parsing import find_unit

_FLAGS = {
    "columns": "--map",
    "units": "--unit",
    "values": "--value",
    "constants": "--set",
    "fill_down": "--fill-down",
    "zero_unknown": "--zero-unknown",
}
"""The command-line flag for each attribute of `ReadOptions` that names columns."""


def wrong_option(option: str, fault: str, remedy: str = "") -> Message:
    """Return the message for a reading option that does not fit the file.

    Args:
        option: The attribute of `ReadOptions`.
        fault: The sentence without its subject, such as "names 'x', but ...".
        remedy: Advice that holds only on the command line.
    """
    message = Message(fault, remedy, option)
    return message.prefixed("A choice ", command_words=f"{_FLAGS[option]} ")


@dataclass
class Matcher:
    """Matches the columns of one file, and collects the file's problems and notices."""

    known: Vocabulary
    options: ReadOptions
    columns: list[Column] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    is_export: bool = False

    def match(self, sheet: Sheet) -> None:
        """Fill ``columns``: match headers, apply options, and report what stays ambiguous."""
        self.columns = list(map(Column, sheet.headers, sheet.columns))
        names = [header.name for header in sheet.headers]
        self._apart = set(sheet.unread)
        for column in self.columns:
            name = column.header.name
            column.handle = (
                name if name and names.count(name) == 1 else f"#{column.header.position}"
            )
            if reason := sheet.unread.get(column.header.position):
                column.status, column.detail = "ignored", reason
            else:
                self._recognise(column)
        if sheet.is_export:
            self._read_as_export(names)
        for name, target in self.options.columns.items():
            for column in self.named(name, "columns"):
                self._map(column, target)
        file = Neighbours(self.columns, self.known, self.options)
        check_results(file)
        ambiguous.check_symbols(self.columns, self.known, self.options)
        self._resolve_duplicates(file)
        if not self.is_export:
            ambiguous.check_plies(self.columns, self.options)
        ambiguous.check_thickness(self.columns, self.options)
        for name, unit in self.options.units.items():
            for column in self.named(name, "units"):
                self._state_unit(column, unit)
        if not self.is_export:
            check_load_and_shear(file)
            ambiguous.check_second_meanings(file)
        for column in self.columns:
            if column.status == "ambiguous" and self.is_tentative(column):
                column.status, column.detail = "extra", ""
            self._explain(column)

    def is_tentative(self, column: Column) -> bool:
        """Return whether the column matches only new fields, and the user has not mapped it.

        Earlier releases kept such a column as an extra. So it stays an extra if reading it would
        raise a question or a problem, and a file that could be imported still can be.
        """
        return (
            column.rank >= 0
            and bool(column.candidates)
            and self.known.tentative.issuperset(column.candidates)
        )

    def of(self, name: str) -> Column | None:
        """Return the column that holds a field, or None."""
        return next((column for column in self.columns if column.field == name), None)

    def undecided(self) -> set[str | None]:
        """Return the fields that columns may hold once the user has answered the questions."""
        waiting = (c for c in self.columns if c.status in ("ambiguous", "needs unit"))
        return {name for column in waiting for name in (column.field, *column.suggestions)}

    def named(self, name: str, option: str) -> list[Column]:
        """Find the column that a reading option names.

        Args:
            name: A header, "#" and a position or, except for the option "columns", a field.
            option: The attribute of `ReadOptions` that gives the name.

        Returns:
            The column in a list, or an empty list. An unknown or ambiguous header adds a problem.
        """
        by_field = option != "columns"
        found = [column for column in self.columns if column.header.answers_to(name, exactly=True)]
        found = found or [column for column in self.columns if column.header.answers_to(name)]
        found = [column for column in found if column.header.position not in self._apart] or found
        if not found and by_field and name in self.known.fields:
            return [column for column in self.columns if column.field == name]
        if not found:
            hint = did_you_mean(name, (column.header.name for column in self.columns))
            remedy = ""
            if name in self.known.fields:
                hint, remedy = "", "The file's header comes first: --map HEADER=FIELD."
            fault = f"names {quoted(name)}, but there is no such column.{hint}"
            self.refuse(wrong_option(option, fault, remedy))
        elif len(found) > 1:
            numbers = " or ".join(f"#{column.header.position}" for column in found)
            fault = f"names {quoted(name)}, which heads several columns: use {numbers}."
            self.refuse(wrong_option(option, fault))
        return found if len(found) == 1 else []

    def refuse(self, message: str, column: Column | None = None) -> None:
        """Add a problem that refuses the whole file."""
        self.problems.append(Problem(message, column=column.title if column else None))

    def _recognise(self, column: Column) -> None:
        """Match a column by its header alone."""
        header = column.header
        if header.name == REFUSAL:
            column.status = "ignored"
        elif header.name.casefold() == DATASET and not self.of(DATASET):
            column.status, column.field = "matched", DATASET
        elif not header.name.startswith(EXTRA_PREFIX):
            meaning = header.meaning(self.known)
            column.unit, column.rank = meaning.unit, meaning.rank
            column.unit_unclear, column.spelling = meaning.unit_unclear, meaning.spelling
            if meaning.field:
                column.status, column.field = "matched", meaning.field
            elif meaning.rank == LATER and self.known.results.isdisjoint(meaning.fields):
                column.suggestions = meaning.fields
            elif meaning.fields:
                column.ask(meaning.doubt, *meaning.fields)

    def _read_as_export(self, names: list[str]) -> None:
        """Apply the rules for an export: what an older release wrote as an extra stays one."""
        self.is_export = True
        columns = self.known.later - self.known.stand_ins.keys()
        is_recent = set(LEFT_OUT_COLUMNS) <= set(names)

        def added_with(name: str) -> set[str]:
            releases = self.known.releases
            return {other for other in columns if releases[other] <= releases[name]}

        for column in self.columns:
            name = column.header.name
            if name in LEFT_OUT_COLUMNS and is_recent:
                column.status = "ignored"
                if name == LEFT_OUT_COLUMNS[0] and (size := int(column.cells.filled().sum())):
                    self.notices.append(
                        f"The export has {count(size, 'row')} that statistics left out. An import "
                        "screens every row anew, and does not carry exclusions over."
                    )
            elif column.rank == LATER and not (
                name in columns and (is_recent or added_with(name) <= set(names))
            ):
                column.keep()

    def _map(self, column: Column, target: str) -> None:
        """Apply the user's mapping of a column."""
        column.suggestions, column.rank = (), -1
        if target in (KEEP, IGNORE):
            column.keep()
            column.status = "ignored" if target == IGNORE else "extra"
        elif target in self.known.fields or target == DATASET:
            column.status, column.field, column.detail = "mapped", target, ""
            # The field's name states a unit, which holds unless the header has another.
            if target != DATASET and not column.unit and not column.unit_unclear:
                column.unit = self.known.unit_of(target)
        else:
            hint = did_you_mean(target, [*self.known.fields, KEEP, IGNORE])
            fault = f"names {quoted(target)}, which this kind of test lacks.{hint}"
            self.refuse(wrong_option("columns", fault), column)
            column.keep()

    def _resolve_duplicates(self, file: Neighbours) -> None:
        """Choose between columns that match one field: the lowest rank wins; a tie is asked.

        Between results, a rank decides only for a mapped column or the field's own name.
        """
        names = dict.fromkeys(column.field for column in self.columns if column.field)
        # Whether a stand-in is needed depends on the fields, so those are settled first.
        for name in sorted(names, key=self.known.stand_ins.__contains__):
            rivals = [column for column in self.columns if column.field == name]
            rivals = sorted(
                rivals, key=lambda column: (column.rank >= 0 and column.is_empty, column.rank)
            )
            best, chosen = rivals[0], None
            filled = [column for column in rivals if not column.is_empty]
            if name in self.known.results and best.rank > 0 and len(filled) > 1:
                chosen = choose_result(filled, file)
                best = chosen or best
            for column in (each for each in rivals if each is not best and each.field):
                if chosen or column.rank != best.rank or column.is_empty:
                    column.keep(f"{name} is read from {quoted(best.title)}")
                    if not column.is_empty:
                        self.notices.append(
                            f"{quoted(column.title)} is only kept: {column.detail}."
                        )
                else:
                    column.ask(f"column {best.header.position}, {quoted(best.title)}, is too")
                    if self.is_tentative(best):
                        best.ask("another column may be the same field")

    def _state_unit(self, column: Column, spelling: str) -> None:
        """Apply the unit that the user gives for a column."""
        unit = find_unit(spelling)
        if unit is None:
            fault = f"gives {quoted(spelling)}, which is no unit that benchdb knows."
            self.refuse(wrong_option("units", fault), column)
            return
        if column.lacks_only_unit and not self.of(column.suggestions[0]):
            column.status, column.field, column.detail = "matched", column.suggestions[0], ""
            column.suggestions = ()
        elif column.unit and column.unit != unit and column.status == "matched":
            stated = column.unit.symbol
            self.notices.append(f"{quoted(column.title)} is read in {unit.symbol}, not {stated}.")
        column.unit = unit

    def _explain(self, column: Column) -> None:
        """Add the problem or notice for a column that is not settled."""
        if column.field and column.field != DATASET and column.unit:
            own = self.known.unit_of(column.field)
            if own and own.dimension != column.unit.dimension:
                what = f"{column.field} is not measured in {column.unit.symbol or 'plain numbers'}."
                self.refuse(what, column)
                column.status, column.suggestions = "needs unit", (column.field,)
                column.field, column.detail = None, what
        elif column.status == "ambiguous":
            taken = {other.field for other in self.columns if other.rank <= 0}
            open_ones = [n for n in column.suggestions if not taken.issuperset(self.known.fills(n))]
            if column.is_empty or (not open_ones and column.rank > 0):
                column.keep()
            else:
                self.refuse(_question(column), column)
        elif column.status == "extra" and column.rank > 0 and not column.detail:
            self._suggest(column)

    def _suggest(self, column: Column) -> None:
        """Add a notice if an unread column may give a field that the file otherwise lacks."""
        texts = () if column.is_empty else (column.title, *column.header.above[:1])
        close = [*column.suggestions, *(n for text in texts for n in self.known.resembling(text))]
        given = [*self.options.constants, *(other.field for other in self.columns if other.field)]
        filled = {target for name in given for target in self.known.fills(name)[:1]}
        lacking = [name for name in close if texts and self.known.fills(name)[0] not in filled]
        # If the file already gives its most likely meaning, it is probably a copy of that.
        column.suggestions = tuple(dict.fromkeys(lacking)) if lacking[:1] == close[:1] else ()
        if not column.suggestions:
            return
        labels = " or ".join(f"“{self.known.fields[name].label}”" for name in column.suggestions)
        answers = " or ".join(column.option("--map", name) for name in column.suggestions)
        answers = column.option("--unit", "UNIT") if column.lacks_only_unit else answers
        cause = f"{quoted(column.title)} is only kept. If it is {labels}:"
        self.notices.append(Message(cause, f"{answers}.", _deciding_option(column)))


def _deciding_option(column: Column) -> str:
    """Return the reading option that settles what a column is."""
    return "units" if column.lacks_only_unit else "columns"


def _question(column: Column) -> str:
    """Return the problem that asks the user about an ambiguous column."""
    could = f"it could be {' or '.join(column.suggestions)}"
    single = len(column.suggestions) == 1
    could += f", but {column.detail}" if single else ""
    # With several meanings, the example names none: users tend to copy an example.
    answer = column.option("--map", column.suggestions[0] if single else "FIELD")
    if column.lacks_only_unit:
        answer = column.option("--unit", "UNIT")
    remedy = f"Decide, as in {answer}, or only keep it: {column.option('--map', KEEP)}."
    return Message(f"{could}.", remedy, _deciding_option(column))
