"""Detect cells beside a table that are not part of it: statistics, a legend or a stray cell."""

from dataclasses import replace

import numpy as np

from benchdb.ingest.cells import Cells, cell_text, column_letter
from benchdb.ingest.layout.sheet import Sheet
from benchdb.ingest.layout.summary_rows import is_statistic_name
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.roles import describes_frp
from benchdb.ingest.vocabulary.category_names import standard_spelling
from benchdb.ingest.vocabulary.header_matching import Vocabulary

Fields = list[tuple[str, ...]]
"""For each column, the fields that it may be."""


def set_blocks_apart(sheet: Sheet, known: Vocabulary, options: ReadOptions) -> None:
    """Mark columns beyond an empty column as unread, unless they continue the table's rows."""
    blocks = _blocks(sheet)
    if len(blocks) < 2:
        return
    fields = sheet.fields(known, options)
    # The table is the block that names the specimens, or else the most columns.
    name = sheet.index_of("specimen", known, options)
    table = max(blocks, key=lambda block: (name in block, sum(bool(fields[n]) for n in block)))
    for block in [block for block in blocks if block is not table]:
        if not _is_apart(sheet, block, table, fields, known):
            if _has_keys(sheet, block, fields, known) and _stops_short(
                sheet, block, table, fields, known
            ):
                doubt = "it may head a separate list beside the table"
                for index in block:
                    sheet.headers[index] = replace(sheet.headers[index], doubt=doubt)
            table = table + block
            continue
        numbers = sheet.row_numbers[_filled(sheet, block)].tolist()
        ends = [column_letter(sheet.headers[index].position) for index in (block[0], block[-1])]
        corners = dict.fromkeys([f"{ends[0]}{numbers[0]}", f"{ends[1]}{numbers[-1]}"])
        sheet.notices.append(f"Left out, as lying apart from the table: {':'.join(corners)}.")
        sheet.unread |= {sheet.headers[n].position: "it lies apart from the table" for n in block}


def _blocks(sheet: Sheet) -> list[list[int]]:
    """Group the columns. A block ends at an empty column, or where a summary table begins."""
    blocks: list[list[int]] = [[]]
    labels = [header.label for header in sheet.headers]
    for index, (header, cells) in enumerate(zip(sheet.headers, sheet.columns, strict=True)):
        is_used = bool(header.name) or any(cells.values)
        repeats = not set(labels[:index]).isdisjoint(labels[index + 1 : index + 2])
        if not is_used or (repeats and _labels_statistics(cells)):
            blocks.append([])
        if is_used:
            blocks[-1].append(index)
    return [block for block in blocks if block]


def _labels_statistics(cells: Cells) -> bool:
    """Return whether at least half of a column's filled cells are names of statistics."""
    labels = cells.each(lambda cell: isinstance(cell, str) and is_statistic_name(cell), bool)
    return bool(labels.any() and 2 * labels.sum() >= cells.filled().sum())


def _filled(sheet: Sheet, block: list[int]) -> np.ndarray:
    rows = np.zeros(len(sheet.row_numbers), dtype=bool)
    for index in block:
        rows |= sheet.columns[index].filled()
    return rows


def _is_apart(
    sheet: Sheet, block: list[int], table: list[int], fields: Fields, known: Vocabulary
) -> bool:
    """Return whether a block of columns is separate from the table."""
    rows, theirs = _filled(sheet, block), _filled(sheet, table)
    if not rows.any():
        return False
    first = sheet.columns[block[0]]
    if len(block) > 1 and _labels_statistics(first):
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
    outside = rows & ~theirs
    if not any(fields[index] for index in block):
        return bool(outside.any())
    if not _has_keys(sheet, block, fields, known):
        return False
    # A lookup table has its own keys, and a different number of rows.
    keys = set(first.values) - {""}
    is_used = any(len(keys.intersection(sheet.columns[n].values)) > 1 for n in table)
    # FRP columns also end early where the control beams come last.
    of_frp = known.kind != "bond" and all(
        describes_frp(name) for n in block for name in fields[n][:1]
    )
    is_short = _stops_short(sheet, block, table, fields, known)
    return bool(outside.any() or (is_short and (is_used or not of_frp)))


def _has_keys(sheet: Sheet, block: list[int], fields: Fields, known: Vocabulary) -> bool:
    """Return whether a block begins with a column of distinct words, and holds no result."""
    words = [text for text in sheet.columns[block[0]].each(cell_text) if text]
    return (
        len(block) > 1
        and known.numbers.isdisjoint(fields[block[0]])
        and not any(known.results.intersection(fields[index]) for index in block)
        and len(set(words)) == len(words)
    )


def _stops_short(
    sheet: Sheet, block: list[int], table: list[int], fields: Fields, known: Vocabulary
) -> bool:
    """Return whether a block ends well before the rows that are not marked as unstrengthened."""
    rows = _filled(sheet, block)
    tests = np.sum([sheet.columns[index].filled() for index in table], axis=0) > 1
    for index in (n for n in table if fields[n] == ("technique",)):
        words = sheet.columns[index].each(cell_text)
        tests &= [standard_spelling(known.fields["technique"], word) != "none" for word in words]
    return bool(rows.any() and rows[: rows.sum()].all() and rows.sum() < 0.8 * np.sum(tests))
