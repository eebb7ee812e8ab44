"""Read the tables of a Word (.docx) file, with tracked changes accepted."""

import io
import zipfile
import zlib
from dataclasses import replace
from itertools import islice, takewhile

from benchdb.ingest.documents import limits
from benchdb.ingest.documents.captions import label_of
from benchdb.ingest.documents.cells import CellBuilder, checked_tables, to_grid
from benchdb.ingest.documents.limits import DocumentError
from benchdb.ingest.documents.multi_page import join_captioned
from benchdb.ingest.documents.superscripts import UNREADABLE, from_symbol_font
from benchdb.ingest.documents.table import Cell, Table
from benchdb.ingest.documents.xml_parsing import (
    Element,
    is_entity,
    parse_span,
    parse_xml,
    tag_of,
    with_tag,
)

_NOT_DISPLAYED = {"del", "moveFrom", "instrText", "rPr", "tcPr", "Fallback"}
_PICTURES = {"drawing", "pict", "object"}
_CHARACTERS = {"tab": " ", "noBreakHyphen": "-", "footnoteReference": "*", "endnoteReference": "*"}
_LEVELS = {"superscript": 1, "sup": 1, "subscript": -1, "sub": -1}
_MIN_RAISE_HALF_POINTS = 4


def read(content: bytes) -> tuple[list[Table], list[str]]:
    """Return the tables of a Word file, and an empty list of notices."""
    body, styles = _parts(content)
    reader = _Reader(styles)
    tables = (
        reader.table(element)
        for element in with_tag(body.iter(), "tbl")
        if not with_tag(element.iterancestors(), "Fallback")
    )
    return join_captioned(checked_tables(tables)), []


def _parts(content: bytes) -> tuple[Element, Element]:
    """Return the parsed document and styles from the .docx archive."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            has_styles = "word/styles.xml" in archive.namelist()
            styles = _part(archive, "word/styles.xml") if has_styles else []
            return _part(archive, "word/document.xml"), styles
    except (zipfile.BadZipFile, KeyError, RuntimeError, EOFError, ValueError, zlib.error):
        raise DocumentError(
            "It is damaged, has a password, or is no Word file: save it again as .docx."
        ) from None


def _part(archive: zipfile.ZipFile, name: str) -> Element:
    with archive.open(name) as part:
        content = part.read(limits.MAX_MARKUP_BYTES + 1)
    limits.check_size(len(content), limits.MAX_MARKUP_BYTES)
    return parse_xml(content)


def _attribute(element: Element, name: str) -> str:
    """Return an attribute's value in any namespace, or "" if it is missing."""
    return str(next((v for key, v in element.items() if key.rpartition("}")[2] == name), ""))


def _settings(element: Element, holder: str) -> dict[str, str]:
    """Return the properties in the child named ``holder``, such as {"gridSpan": "2"}.

    Properties that are switched off are omitted.
    """
    found = {
        tag_of(setting): _attribute(setting, "val") or _attribute(setting, "ascii")
        for properties in with_tag(element, holder)
        for setting in filter(tag_of, properties)
    }
    return {name: value for name, value in found.items() if value not in ("0", "false")}


def _own_elements(parent: Element, name: str) -> list[Element]:
    """Return a table's rows or a row's cells, including those inside content controls."""
    return [
        element
        for element in with_tag(parent.iter(), name)
        if with_tag(element.iterancestors(), tag_of(parent))[0] is parent
    ]


class _Reader:
    """Converts Word table elements, using the document's character styles."""

    def __init__(self, styles: Element) -> None:
        self._styles = {
            _attribute(style, "styleId"): _settings(style, "rPr")
            for style in with_tag(styles, "style")
        }

    def table(self, table: Element) -> Table:
        """Convert a ``tbl`` element. Vertically merged cells become row spans."""
        rows = [row for row in _own_elements(table, "tr") if "del" not in _settings(row, "trPr")]
        placed: dict[tuple[int, int], Cell] = {}
        merge_starts: dict[int, int] = {}
        for number, row in enumerate(rows):
            skipped = _settings(row, "trPr").get("gridBefore")
            column = parse_span(skipped) if skipped else 0
            for element in _own_elements(row, "tc"):
                settings = _settings(element, "tcPr")
                cell = self._cell(element, parse_span(settings.get("gridSpan")))
                if settings.get("vMerge", "restart") != "restart" and column in merge_starts:
                    start = merge_starts[column]
                    placed[start, column] = replace(
                        placed[start, column], row_span=number - start + 1
                    )
                else:
                    placed[number, column], merge_starts[column] = cell, number
                column += cell.column_span
        header = takewhile(lambda row: "tblHeader" in _settings(row, "trPr"), rows)
        return Table(to_grid(placed), self._caption(table), len(list(header)) or None)

    def _caption(self, table: Element) -> str:
        """Return a caption from the two paragraphs before the table, or the one after it."""
        for preceding in (True, False):
            siblings = filter(
                lambda sibling: tag_of(sibling) in ("p", "tbl"),
                table.itersiblings(preceding=preceding),
            )
            paragraphs = takewhile(lambda sibling: tag_of(sibling) == "p", siblings)
            texts = filter(None, (self._cell(paragraph).text for paragraph in paragraphs))
            caption = ""
            for text in islice(texts, 2 if preceding else 1):
                if label_of(caption := f"{text} {caption}".strip()):
                    return caption
        return ""

    def _cell(self, element: Element, column_span: int = 1) -> Cell:
        content = CellBuilder()
        self._add(content, element, 0, symbols=False)
        cell = content.cell(column_span=column_span)
        if not cell.text and with_tag(element.iter(), "numPr"):
            return replace(cell, doubt="Word numbers it, and the number is not in the file")
        return cell

    def _add(self, content: CellBuilder, element: Element, level: int, *, symbols: bool) -> None:
        """Append an element's visible text. ``symbols`` means that its font is Symbol."""
        name = tag_of(element)
        if name == "r":
            settings = _settings(element, "rPr")
            settings = self._styles.get(settings.get("rStyle", ""), {}) | settings
            if "vanish" in settings:
                return
            if settings.keys() & {"strike", "dstrike"}:
                content.doubt = "it is struck through"
            level = level or _level(settings, content)
            symbols = settings.get("rFonts") == "Symbol"
        elif name == "t":
            text = element.text or ""
            content.add("".join(map(from_symbol_font, map(ord, text))) if symbols else text, level)
        elif name == "sym":
            content.add(_symbol(element), level)
        elif name in ("p", "br", "cr"):
            content.break_line()
        elif name in _CHARACTERS:
            content.add(_CHARACTERS[name], level)
        elif name in ("num", "den"):
            content.add("/" if name == "den" else " " * content.ends_in_digit(), level)
        elif name in _PICTURES:
            content.doubt = "it holds a picture"
        elif is_entity(element):
            content.doubt = "it holds an XML entity, which is not expanded"
        if name and name not in _NOT_DISPLAYED | _PICTURES:
            for child in element:
                self._add(content, child, level or _LEVELS.get(name, 0), symbols=symbols)


def _level(settings: dict[str, str], content: CellBuilder) -> int:
    """Return 1 for a superscript, -1 for a subscript, and otherwise 0."""
    # Some authors raise a footnote mark by its position, without superscript formatting.
    lifted = (
        parse_span(settings.get("position")) >= _MIN_RAISE_HALF_POINTS and content.ends_in_digit()
    )
    return _LEVELS.get(settings.get("vertAlign", ""), int(lifted))


def _symbol(element: Element) -> str:
    try:
        code = int(_attribute(element, "char"), 16)
    except ValueError:
        return UNREADABLE
    return from_symbol_font(code) if _attribute(element, "font") == "Symbol" else UNREADABLE
