"""Detect cells beside a table that are not part of it: statistics, a legend or a stray cell."""

from itertools import groupby

import numpy as np

from benchdb.ingest.cells import cell_text, column_letter
from benchdb.ingest.layout.sheet import Sheet
from benchdb.ingest.layout.summary_rows import is_statistic_name
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.vocabulary.header_matching import Vocabulary


def set_blocks_apart(sheet: Sheet, known: Vocabulary, options: ReadOptions) -> None:
    """Mark columns beyond an empty column as unread, unless they continue the table's rows."""
    used = [
        bool(h.name) or any(c.values) for h, c in zip(sheet.headers, sheet.columns, strict=True)
    ]
    blocks = [list(block) for kept, block in groupby(range(len(used)), used.__getitem__) if kept]
    if len(blocks) < 2:
        return
    fields = sheet.fields(known, options)
    # The table is the block that names the specimens, or else the most columns.
    name = sheet.index_of("specimen", known, options)
    table = max(blocks, key=lambda block: (name in block, sum(bool(fields[n]) for n in block)))
    for block in [block for block in blocks if block is not table]:
        rows = _filled(sheet, block)
        if not _is_apart(sheet, block, table, fields, known):
            table = table + block
            continue
        numbers = sheet.row_numbers[rows].tolist()
        ends = [column_letter(sheet.headers[index].position) for index in (block[0], block[-1])]
        corners = dict.fromkeys([f"{ends[0]}{numbers[0]}", f"{ends[1]}{numbers[-1]}"])
        sheet.notices.append(f"Left out, as lying apart from the table: {':'.join(corners)}.")
        sheet.unread |= {sheet.headers[n].position: "it lies apart from the table" for n in block}


def _filled(sheet: Sheet, block: list[int]) -> np.ndarray:
    rows = np.zeros(len(sheet.row_numbers), dtype=bool)
    for index in block:
        rows |= sheet.columns[index].filled()
    return rows


def _is_apart(
    sheet: Sheet,
    block: list[int],
    table: list[int],
    fields: list[tuple[str, ...]],
    known: Vocabulary,
) -> bool:
    """Return whether a block of columns is separate from the table."""
    rows, theirs = _filled(sheet, block), _filled(sheet, table)
    if not rows.any():
        return False
    labels = [cell_text(value) for value in sheet.columns[block[0]].values[:100] if value != ""]
    if len(block) > 1 and labels and 2 * sum(map(is_statistic_name, labels)) >= len(labels):
        return True
    own = {sheet.headers[index].label: sheet.columns[index] for index in table}
    again = [
        (sheet.columns[index], own[label])
        for index in block
        if fields[index] and (label := sheet.headers[index].label) in own
    ]
    if again:
        # An exact copy of a column, such as the names, only makes a wide table easier to read.
        return not all(np.array_equal(a.each(cell_text), b.each(cell_text)) for a, b in again)
    outside = bool((rows & ~theirs).any())
    if not any(fields[index] for index in block):
        return outside
    # A lookup table has its own keys, and a different number of rows.
    keyed = len(block) > 1 and known.numbers.isdisjoint(fields[block[0]])
    tests = sum(sheet.columns[index].filled() for index in table) > 1
    stops_short = rows[: rows.sum()].all() and rows.sum() < 0.8 * np.sum(tests)
    return bool(keyed and (outside or stops_short))
