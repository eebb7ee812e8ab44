"""Name and keep the extra columns: those that the catalogue lacks, which are stored as text."""

import re
from collections.abc import Container
from itertools import chain, count

from benchdb.fields import CATALOGUE
from benchdb.ingest.cells import Cells, cell_text
from benchdb.ingest.columns.column import DATASET, EXTRA_PREFIX, LEFT_OUT_COLUMNS, REFUSAL, Column
from benchdb.ingest.vocabulary.header_matching import LATER, Vocabulary, header_key

_COMMA_NUMBER = re.compile(r"-?[0-9]+(,[0-9]+)?|")


def kept_columns(columns: list[Column], known: Vocabulary) -> dict[str, Column]:
    """Return the columns to store as extras, by unique name. Stand-ins are stored too."""
    kept: dict[str, Column] = {}
    for column in columns:
        if (
            column.status == "extra" or column.field in known.stand_ins
        ) and column.given.filled().any():
            title = column.header.label if column.is_prediction else column.title
            name = title.removeprefix(EXTRA_PREFIX).strip() or title
            kept[unused_name(name, kept)] = column
    return kept


def exported_name(name: str, known: Vocabulary) -> str:
    """Return the header for an extra column in an export, so that it is imported as an extra."""
    reserved = header_key(name) == DATASET or name in (REFUSAL, *LEFT_OUT_COLUMNS)
    meaning = known.meaning(name)
    is_read = meaning.fields and (meaning.rank != LATER or name in CATALOGUE)
    return EXTRA_PREFIX + name if reserved or is_read or name.startswith(EXTRA_PREFIX) else name


def unused_name(name: str, taken: Container[str]) -> str:
    """Return the name, with a number added if it is taken."""
    names = chain([name], (f"{name} ({number})" for number in count(2)))
    return next(free for free in names if free not in taken)


def with_points(cells: Cells) -> Cells:
    """Replace decimal commas by points if all cells are numbers; else return them unchanged."""
    texts = list(map(cell_text, cells.values))
    if not all(map(_COMMA_NUMBER.fullmatch, texts)):
        return cells
    return Cells(cells.codes, [text.replace(",", ".") for text in texts])
