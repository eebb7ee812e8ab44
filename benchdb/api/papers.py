"""Work with the tables of a paper: list them, write them as CSV, and try models on their tests."""

from __future__ import annotations

import csv
import io
from pathlib import Path
from typing import TYPE_CHECKING

from benchdb.errors import BenchdbError
from benchdb.ingest.documents.cells import is_value
from benchdb.ingest.documents.citation import Citation, read_citation
from benchdb.ingest.documents.limits import MAX_BYTES
from benchdb.ingest.documents.reading import SUFFIXES, page_image, read_document, read_pasted
from benchdb.ingest.documents.table import Document, Symbol, Table
from benchdb.ingest.formats.document_tables import symbol_questions, table_questions

if TYPE_CHECKING:
    import pandas as pd

    from benchdb.api.arguments import File
    from benchdb.ingest.result import Reading
    from benchdb.scoring.registry.registry import Registry

__all__ = [
    "MAX_MB",
    "SUFFIXES",
    "Citation",
    "Document",
    "Symbol",
    "Table",
    "list_tables",
    "page_image",
    "preview_ratios",
    "read_citation",
    "read_document",
    "read_pasted",
    "symbol_questions",
    "table_questions",
    "write_tables",
]


MAX_MB = MAX_BYTES // 2**20
_CREDIBLE_RATIOS = (0.5, 2.0)


def list_tables(document: Document) -> pd.DataFrame:
    """List the tables of a document.

    Returns:
        One row per ``table``, with the ``page`` where it begins, its ``caption``, its numbers of
        ``rows`` and ``columns``, and the number of ``doubtful`` cells.
    """
    import pandas as pd

    rows = [
        (table.number, table.page, table.caption, *table.shape, len(table.doubts()))
        for table in document.tables
    ]
    names = ["table", "page", "caption", "rows", "columns", "doubtful"]
    return pd.DataFrame(rows, columns=names).astype({"page": "Int64"})


def write_tables(document: Document, folder: File) -> list[Path]:
    """Write each table's cells, as printed, to ``table-N.csv`` in a folder, and return the paths.

    The picture of each doubtful symbol is written too, as ``symbol-ID.png``.

    Raises:
        BenchdbError: The folder holds a ``table-*.csv`` with other content. Such a file is never
            replaced, because it may be a table that was corrected by hand.
    """
    from benchdb._util.table_files import write_atomically

    files = {Path(folder, f"table-{table.number}.csv"): _csv(table) for table in document.tables}
    for path in sorted(Path(folder).glob("table-*.csv")):
        if path.read_bytes() != files.get(path):
            raise BenchdbError(f"{path} holds another table. Move it, or name another folder.")
    symbols = (symbol for table in document.tables for symbol in table.symbols)
    files |= {Path(folder, f"symbol-{symbol.id}.png"): symbol.picture for symbol in symbols}
    Path(folder).mkdir(parents=True, exist_ok=True)
    for path, content in files.items():
        write_atomically(path, content)
    return list(files)


def preview_ratios(registry: Registry, reading: Reading) -> pd.DataFrame:
    """Compute measured / predicted for tests that are not stored yet.

    It uses the built-in models that are neither costly nor learners.

    Returns:
        One row per test and model, with the file's ``row``, ``measured`` and ``predicted`` in kN or
        kNm, and ``ratio``. A test is ``suspect`` if every model is wrong by more than a factor of
        two, which suggests a wrong unit.
    """
    import pandas as pd

    from benchdb.adapter import evaluate
    from benchdb.api.import_preview import quick_models
    from benchdb.api.prediction import with_extras
    from benchdb.fields import MEASURED
    from benchdb.stats.metrics import ratio_of

    tests = with_extras(reading)
    measured = tests[MEASURED[reading.kind]].to_numpy(float)
    named = tests[["study", "specimen"]].assign(row=reading.row_numbers.to_numpy())
    parts = [named.assign(model="", measured=0.0, predicted=0.0, ratio=0.0)[:0]]
    for model in quick_models(registry, reading.kind) if len(tests) else ():
        predicted = evaluate(model, tests).predicted
        ratio = ratio_of(measured, predicted)
        parts.append(
            named.assign(model=model.id, measured=measured, predicted=predicted, ratio=ratio)
        )
    ratios = pd.concat(parts, ignore_index=True).dropna(subset="ratio")
    credible = ratios["ratio"].between(*_CREDIBLE_RATIOS).groupby(ratios["row"]).transform("any")
    return ratios.assign(suspect=~credible).reset_index(drop=True)


def _csv(table: Table) -> bytes:
    from benchdb._util.table_cells import guard_text

    text = io.StringIO()
    rows = ([cell if is_value(cell) else guard_text(cell) for cell in row] for row in table.rows())
    csv.writer(text).writerows(rows)
    return text.getvalue().encode("utf-8-sig")
