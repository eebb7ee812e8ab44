"""Remove what papers print beside a value: footnote marks, scatter, failure modes and bars."""

import re
from collections import Counter
from typing import NamedTuple

from benchdb.fields import IDENTITY, get_field
from benchdb.ingest.cells import PLAIN, Cell, Cells, cell_text, is_no_value, is_numeric
from benchdb.ingest.columns.column import Column
from benchdb.ingest.documents.superscripts import split_marks
from benchdb.ingest.layout.split_cells import split_multiplier
from benchdb.ingest.problems import Problem, quoted
from benchdb.ingest.values.bars import MM2, area_of_bars
from benchdb.ingest.values.cell_messages import Findings
from benchdb.ingest.values.column_readers import ask_for_word
from benchdb.ingest.values.number_parsing import BadCell
from benchdb.ingest.vocabulary.category_names import (
    second_meaning,
    standard_spelling,
    unclear_words,
)
from benchdb.ingest.vocabulary.header_matching import split_unit
from benchdb.ingest.vocabulary.unit_parsing import Unit, convert, find_unit, first_of_unit_pair

_N = r"\d[\d.,]*"
_PLUS_MINUS = re.compile(rf"({_N}) ?\(?(?:±|\+/-) ?{_N} ?%?\)? ?(\D*)")
_BRACKETED = re.compile(rf"({_N})\s*[(\[] ?(?:([A-Za-z.]{{2,5}}) ?[=:]? ?)?[-+−]?{_N} ?(%?) ?[)\]]")
_WITH_WORDS = re.compile(rf"({_N})\s*(?:([/\n])|[,;(\[–-])?\s*([^\W\d].*?)[)\]]?", re.S)
_LETTERED = re.compile(rf"({_N})\s*\(([A-Za-z])\)")
_ANNOUNCES = re.compile(r"[(\[] ?(C\.?o?\.?V|S\.?D|std|st\.? ?dev)", re.IGNORECASE)


class _Parts(NamedTuple):
    """A cell split into its value and its annotations."""

    value: str
    remark: str = ""
    """What was removed, in words for the flag."""
    doubt: str = ""
    mode: str = ""


def strip_annotations(column: Column, findings: Findings, footnotes: str) -> Cells | None:
    """Remove annotations from a column's cells in place, and flag those cells.

    Args:
        footnotes: The table's notes. A mark that they explain is not doubtful.

    Returns:
        The failure modes that were printed beside results, as a column; None if there are none.
    """
    known = findings.matcher.known
    field = known.fields[column.field or ""]
    if field.name in ("steel_area_mm2", "top_steel_area_mm2"):
        _replace_bars(column, findings)
    elif field.name == "tension_bars":
        _check_bars(column, findings)
    if field.type != "number":
        if field.choices or field.type == "boolean" or field.name in IDENTITY:
            _unmark_words(column, findings)
            _ask_about_words(column, findings)
        return None
    cells = column.cells
    found: dict[int, _Parts] = {}
    for code, text in enumerate(cells.values):
        if type(text) is str and text.strip("0123456789.,"):
            parts = _unmarked(text, cells.formats.get(code, PLAIN).raised, footnotes)
            inner = _split(parts.value, column, is_result=field.name in known.results)
            if inner.value != text:
                remark = " and ".join(filter(None, (parts.remark, inner.remark)))
                found[code] = inner._replace(remark=remark, doubt=parts.doubt or inner.doubt)
    messages = {
        code: f"Given with {each.remark}." for code, each in found.items() if not each.doubt
    }
    findings.flag(column, messages, "with-remark", "info")
    if messages:
        code = next(iter(messages))
        example = f"{quoted(cell_text(cells.values[code]))} is read as {found[code].value}"
        findings.note(column, messages, f"what stands beside a number is set aside: {example}.")
    doubts = {
        code: f"{quoted(cell_text(cells.values[code]))} is not plainly {each.value}: {each.doubt}."
        for code, each in found.items()
        if each.doubt
    }
    findings.doubt(column, doubts)
    column.cells = cells.changed({code: each.value for code, each in found.items()})
    if not any(each.mode for each in found.values()):
        return None
    modes = [found[code].mode if code in found else "" for code in range(len(cells.values))]
    return Cells(cells.codes, [*modes])


def _bars(cells: Cells, unit: Unit | None) -> tuple[dict[int, tuple[float, str]], dict[int, str]]:
    """Return by code the area and its source for each cell that lists bars, and the faults."""
    areas, faults = {}, {}
    for code, text in enumerate(cells.values):
        try:
            is_text = type(text) is str and text.strip("0123456789.,")
            if is_text and (found := area_of_bars(str(text), unit)):
                areas[code] = found
        except BadCell as error:
            faults[code] = str(error)
    return areas, faults


def _replace_bars(column: Column, findings: Findings) -> None:
    """In a column of areas, replace bars such as "3φ10 (236)" by their area."""
    areas, faults = _bars(column.cells, column.unit)
    findings.faults[column] |= faults
    if not areas:
        return
    findings.flag(column, {code: how for code, (_, how) in areas.items()}, "from-bars", "info")
    findings.note(column, areas, "bars are read as their area.")
    others = (cell for code, cell in enumerate(column.cells.values) if code not in areas)
    if not any(map(is_numeric, others)):
        column.unit = column.unit or MM2
    unit = column.unit or MM2
    column.cells = column.cells.changed(
        {code: convert(area, MM2, unit) for code, (area, _) in areas.items()}
    )


def _check_bars(column: Column, findings: Findings) -> None:
    """Refuse the rows whose bars and printed area disagree, unless the area is given apart."""
    matcher, cells = findings.matcher, column.cells
    if matcher.of("steel_area_mm2") or "steel_area_mm2" in matcher.options.constants:
        return
    faults = _bars(cells, None)[1]
    rows = cells.rows_of(faults)
    for code, number in zip(cells.codes[rows], findings.row_numbers[rows].tolist(), strict=True):
        matcher.problems.append(Problem(faults[code], number, column.title))


def _ask_about_words(column: Column, findings: Findings) -> None:
    """Refuse the codes whose usual meaning is put in doubt by the column's other words."""
    field = findings.matcher.known.fields[column.field or ""]
    for text in unclear_words(field, map(cell_text, column.cells.values)):
        fault = f"may be {standard_spelling(field, text)}, or {second_meaning(field, text)}"
        codes = (code for code, cell in enumerate(column.cells.values) if cell == text)
        findings.faults[column] |= dict.fromkeys(codes, ask_for_word(field, text, fault))


def _unmarked(text: str, raised: bool, footnotes: str) -> _Parts:
    """Split footnote marks from a number."""
    bare, marks = split_marks(text)
    if not marks or not (is_numeric(bare) or is_no_value(bare)):
        return _Parts(text)
    printed = [sign for sign in text if sign not in bare]
    explained = raised or all(sign in footnotes for sign in printed)
    power = any(mark.isdecimal() for mark in marks) and (bare == "10" or not explained)
    doubt = "its raised digit may be a power" if power else ""
    doubt = doubt or ("no footnote explains its star" if "*" in text and not explained else "")
    return _Parts(bare, f"the footnote mark {', '.join(marks)}", doubt)


def _split(text: str, column: Column, *, is_result: bool) -> _Parts:
    """Split a scatter, a bracketed number, a letter or a failure mode from a number."""
    header = column.header
    if found := _PLUS_MINUS.fullmatch(text):
        return _Parts(f"{found[1]} {found[2]}".strip(), "its scatter")
    if found := _BRACKETED.fullmatch(text):
        units = header.unit or header.name[len(split_unit(header.name)[0]) :].lstrip(", ")
        plain = found[2] or found[3] or _ANNOUNCES.search(header.title) or first_of_unit_pair(units)
        doubt = "" if plain else "the number in brackets may be the one meant"
        return _Parts(found[1], "a second number in brackets", doubt)
    if (found := _LETTERED.fullmatch(text)) and "mode" not in header.label.casefold():
        doubt = "the letter in brackets may be a unit or a mark" if find_unit(found[2]) else ""
        if doubt or is_result:
            return _Parts(found[1], f"the letter {found[2]}", doubt)
    found = _WITH_WORDS.fullmatch(text) if is_result else None
    if found and not find_unit(found[3]) and not re.fullmatch(r"[eE][-+]?\d+.*", found[3]):
        words = found[3]
        is_mode = standard_spelling(get_field("failure_mode"), words) or (
            "mode" in header.label.casefold()
            or (found[2] and len(words) > 1 and not is_no_value(words))
        )
        if is_mode:
            return _Parts(found[1], "the mode of failure", mode=words)
    return _Parts(text)


def _unmark_words(column: Column, findings: Findings) -> None:
    """Remove footnote marks from categories and names.

    A name loses its mark only if that is formatted as a superscript, and the name stays unique.
    """
    cells, field = column.cells, findings.matcher.known.fields[column.field or ""]
    bare: dict[int, Cell] = {}
    for code, text in enumerate(cells.values):
        raised = cells.formats.get(code, PLAIN).raised
        if type(text) is str and (raised or field.name not in IDENTITY):
            word, marks = split_marks(text)
            if marks and word and (raised or standard_spelling(field, word)):
                bare[code] = word
    if field.name in IDENTITY and bare:
        spellings = {(bare.get(code, text), text) for code, text in enumerate(cells.values)}
        sharing = Counter(name for name, _ in spellings)
        bare = {code: name for code, name in bare.items() if sharing[name] == 1}
    findings.flag(column, dict.fromkeys(bare, "Given with a footnote mark."), "with-remark", "info")
    findings.note(column, bare, "a footnote mark is set aside.")
    column.cells = cells.changed(bare)
    if field.name == "specimen":
        _count_beams(column, findings)


def _count_beams(column: Column, findings: Findings) -> None:
    """Flag rows whose name, such as "2×RF2", stands for several specimens."""
    several = {
        code: f"The row seems to stand for {times} specimens, and counts as one test."
        for code, name in enumerate(column.cells.values)
        if type(name) is str
        and ("×" in name or "x" in name)
        and (times := split_multiplier(name)[1]) > 1
    }
    findings.flag(column, several, "several-specimens", "info")
    findings.note(column, several, "one result for several specimens counts as one test.")
