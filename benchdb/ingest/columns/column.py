"""`Column`: one column of a file, with the decisions made about it during reading."""

import dataclasses

from benchdb.ingest.cells import Cells, is_no_value
from benchdb.ingest.layout.headers import Header
from benchdb.ingest.problems import shell_word
from benchdb.ingest.vocabulary.unit_parsing import Unit

DATASET = "dataset"
"""The column of an export that says where each row came from."""

EXTRA_PREFIX = "extra:"
"""Marks a column of an export that is to be kept as it is, whatever its name suggests."""

REFUSAL = "refused_because"
"""The column of reasons in a file of refused rows. Importing that file ignores it."""

LEFT_OUT_COLUMNS = ("left_out", "left_out_reason")
"""The columns of an export that say which rows statistics leave out. Imports ignore them."""


@dataclasses.dataclass(eq=False)
class Column:
    """A column of the file, and what has been decided about it so far.

    Attributes:
        status: One of the statuses of `ColumnReading`.
        field: The name of the field that it is read as.
        unit_unclear: Whether the header states a unit that cannot be used.
        rank: The priority of its match, as in `Meaning`; -1 if the user mapped it.
        spelling: The symbol or label that its match rests on, as in `Meaning`.
        detail: A remark for the user on how it is read.
        suggestions: Fields that it might be.
        handle: Its name in options: the header, or "#" and its position if that is not unique.
        codes: In a column of categories, the words that are not known categories.
        is_prediction: Whether it is kept as an extra because it holds a model's results.
        guess: A sentence on what else it may mean, if it is read although nothing in the file
            decides between its meanings. Empty if the user mapped it.
        is_shared: Whether a table of series or materials gave it, and not the specimen's own row.
        given: The cells before annotations were removed and codes were translated.
    """

    header: Header
    cells: Cells
    status: str = "extra"
    field: str | None = None
    unit: Unit | None = None
    unit_unclear: bool = False
    rank: int = 1
    detail: str = ""
    suggestions: tuple[str, ...] = ()
    handle: str = ""
    codes: tuple[str, ...] = ()
    is_prediction: bool = False
    guess: str = ""
    spelling: str = ""
    is_shared: bool = False
    given: Cells = dataclasses.field(init=False)

    def __post_init__(self) -> None:
        self.given = self.cells

    @property
    def candidates(self) -> tuple[str, ...]:
        """Its field or, if it is ambiguous, the fields that the user is asked about."""
        return (self.field,) if self.field else self.suggestions * (self.status == "ambiguous")

    @property
    def title(self) -> str:
        """Its header on one line, for messages."""
        return self.header.title

    @property
    def is_empty(self) -> bool:
        """Whether no cell holds a value."""
        return all(isinstance(value, str) and is_no_value(value) for value in self.cells.values)

    @property
    def lacks_only_unit(self) -> bool:
        """Whether a unit is all that is needed to read it as its one suggested field."""
        return not self.field and self.unit_unclear and len(self.suggestions) == 1

    def option(self, name: str, value: str) -> str:
        """Return the flag ``name`` with a value for this column, as the user would type it."""
        return f"{name} {shell_word(f'{self.handle}={value}')}"

    def keep(self, detail: str = "") -> None:
        """Keep the column as an extra, without reading it. ``detail`` says why."""
        self.status, self.field, self.unit, self.detail = "extra", None, None, detail
        self.suggestions, self.is_prediction, self.guess = (), False, ""

    def keep_as_prediction(self) -> None:
        """Keep the column as an extra, because it holds a model's results and not a test's."""
        self.keep("a prediction, not a test's result")
        self.is_prediction = True

    def ask(self, doubt: str, *suggestions: str) -> None:
        """Mark the column as ambiguous, for the user to decide.

        Args:
            doubt: Why it is not read without asking.
            suggestions: The fields that it may be. The default is its current candidates.
        """
        self.suggestions = suggestions or self.candidates
        self.status, self.field, self.detail, self.guess = "ambiguous", None, doubt, ""
