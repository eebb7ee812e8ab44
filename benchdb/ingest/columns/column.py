"""A column of a file, on its way to being understood."""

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
"""The column that a file of refused rows adds, and a second import leaves out."""

STANDING = ("left_out", "left_out_reason")
"""The columns of an export that say which rows statistics leave out. They are not read back."""


@dataclasses.dataclass(eq=False)
class Column:
    """A column of the file, and what has been decided about it so far."""

    header: Header
    cells: Cells
    status: str = "extra"
    field: str | None = None
    unit: Unit | None = None
    unit_unclear: bool = False
    rank: int = 1
    """As in `Meaning`, or -1 if the user mapped it."""
    detail: str = ""
    suggestions: tuple[str, ...] = ()
    handle: str = ""
    """What options call it: its header, or its number if that is not unique."""
    codes: tuple[str, ...] = ()
    """The words in a column of categories that are none of them."""
    is_prediction: bool = False
    """Whether it is kept as an extra because it holds a model's results."""
    given: Cells = dataclasses.field(init=False)
    """The cells before anything was taken out of them or translated."""

    def __post_init__(self) -> None:
        self.given = self.cells

    @property
    def candidates(self) -> tuple[str, ...]:
        """The field that it is, or those that it is asked about as."""
        return (self.field,) if self.field else self.suggestions * (self.status == "ambiguous")

    @property
    def title(self) -> str:
        return self.header.title

    @property
    def is_empty(self) -> bool:
        return all(isinstance(value, str) and is_no_value(value) for value in self.cells.values)

    @property
    def lacks_only_unit(self) -> bool:
        return not self.field and self.unit_unclear and len(self.suggestions) == 1

    def option(self, name: str, value: str) -> str:
        """An option about this column, as the user would type it."""
        return f"{name} {shell_word(f'{self.handle}={value}')}"

    def keep(self, detail: str = "") -> None:
        self.status, self.field, self.unit, self.detail = "extra", None, None, detail
        self.suggestions, self.is_prediction = (), False

    def keep_as_prediction(self) -> None:
        """Keep the column as an extra, because it holds a model's results and not a test's."""
        self.keep("a prediction, not a test's result")
        self.is_prediction = True

    def ask(self, doubt: str, *suggestions: str) -> None:
        """Leave it to the user to say whether it is one of these, or by default its own field."""
        self.suggestions = suggestions or self.candidates
        self.status, self.field, self.detail = "ambiguous", None, doubt
