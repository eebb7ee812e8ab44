"""Read the tables of a Word (.docx) file, with tracked changes accepted."""

import io
import zipfile
import zlib
from dataclasses import replace
from itertools import islice, takewhile

from benchdb.ingest.documents import limits
from benchdb.ingest.documents.boundaries import choose_captions, separate_tables
from benchdb.ingest.documents.captions import label_of
from benchdb.ingest.documents.cells import PLAIN, CellBuilder, Style, in_points, to_grid
from benchdb.ingest.documents.limits import DocumentError
from benchdb.ingest.documents.superscripts import UNREADABLE, from_symbol_font
from benchdb.ingest.documents.table import Cell, Table
from benchdb.ingest.documents.xml_parsing import (
    Element,
    is_entity,
    own_elements,
    parse_span,
    parse_xml,
    tag_of,
    with_tag,
)

_NOT_DISPLAYED = {"del", "moveFrom", "instrText", "rPr", "pPr", "tcPr", "Fallback"}
_PICTURES = {"drawing", "pict", "object"}
_CHARACTERS = {"noBreakHyphen": "-", "footnoteReference": "*", "endnoteReference": "*"}
_LEVELS = {"superscript": 1, "sup": 1, "deg": 1, "subscript": -1, "sub": -1}
_BRACKETS = {"rad": ("√(", ")"), "d": ("(", ")")}
_OFF = ("0", "false", "off")
_MAX_STYLE_DEPTH = 20


def read(content: bytes) -> tuple[list[Table], list[str]]:
    """Return the tables of a Word file, and an empty list of notices."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            has_styles = "word/styles.xml" in archive.namelist()
            reader = _Reader(_part(archive, "word/styles.xml") if has_styles else [])
            body = _part(archive, "word/document.xml")
    except (zipfile.BadZipFile, KeyError, RuntimeError, EOFError, ValueError, zlib.error):
        raise DocumentError(
            "It is damaged, has a password, or is no Word file: save it again as .docx."
        ) from None
    tables = [
        each for each in body.iter("{*}tbl") if not with_tag(each.iterancestors(), "Fallback")
    ]
    captions = choose_captions(list(map(reader.nearby_captions, tables)))
    return separate_tables(map(reader.table, tables, captions)), []


def _part(archive: zipfile.ZipFile, name: str) -> Element:
    with archive.open(name) as part:
        content = part.read(limits.MAX_MARKUP_BYTES + 1)
    limits.check_size(len(content), limits.MAX_MARKUP_BYTES)
    return parse_xml(content)


def _attribute(element: Element, name: str) -> str:
    """Return an attribute's value in any namespace, or "" if it is missing."""
    return str(next((v for key, v in element.items() if key.rpartition("}")[2] == name), ""))


def _settings(element: Element, holder: str) -> dict[str, str]:
    """Return the properties in the child named ``holder``, such as {"gridSpan": "2"}."""
    return {
        tag_of(setting): _attribute(setting, "val") or _attribute(setting, "ascii")
        for properties in with_tag(element, holder)
        for setting in filter(tag_of, properties)
    }


def _is_on(settings: dict[str, str], name: str) -> bool:
    return settings.get(name, "off") not in _OFF


class _Reader:
    """Converts Word table elements, using the document's character and paragraph styles."""

    def __init__(self, styles: Element) -> None:
        self._defaults: dict[str, str] = {}
        # A paragraph that names no style has the default one.
        own: dict[str, dict[str, str]] = {"": {}}
        parents: dict[str, str | None] = {"": None}
        for defaults in own_elements(styles, "rPrDefault"):
            self._defaults = _settings(defaults, "rPr")
        for style in with_tag(styles, "style"):
            name = _attribute(style, "styleId")
            own[name] = _settings(style, "rPr")
            parents[name] = next((_attribute(e, "val") for e in with_tag(style, "basedOn")), None)
            if _attribute(style, "default") == "1" and _attribute(style, "type") == "paragraph":
                parents[""] = name
        self._styles: dict[str, dict[str, str]] = {}
        for name in own:
            settings: dict[str, str] = {}
            parent: str | None = name
            for _ in range(_MAX_STYLE_DEPTH):
                if parent is not None and parent in own:
                    settings, parent = own[parent] | settings, parents[parent]
            self._styles[name] = settings

    def table(self, table: Element, caption: str) -> Table:
        """Convert a ``tbl`` element. Merged cells become spans."""
        rows = [row for row in own_elements(table, "tr") if "del" not in _settings(row, "trPr")]
        placed: dict[tuple[int, int], Cell] = {}
        above: dict[int, int] = {}
        for number, row in enumerate(rows):
            skipped = _settings(row, "trPr").get("gridBefore", "0")
            column = 0 if skipped == "0" else parse_span(skipped)
            starts: dict[int, int] = {}  # By column, the row in which this row's cell starts.
            for element in own_elements(row, "tc"):
                settings = _settings(element, "tcPr")
                cell = self._cell(element, parse_span(settings.get("gridSpan")))
                if settings.get("vMerge", "restart") != "restart" and column in above:
                    start = starts[column] = above[column]
                    merged = placed[start, column]
                    doubt = merged.doubt
                    if cell.text not in ("", merged.text):
                        doubt = f"a row that it is merged with hides other text, {cell.text[:20]}"
                    placed[start, column] = replace(
                        merged, row_span=number - start + 1, doubt=doubt
                    )
                else:
                    placed[number, column], starts[column] = cell, number
                column += cell.column_span
                limits.check_shape(len(rows) * column, column)
            above = starts
        header = takewhile(lambda row: _is_on(_settings(row, "trPr"), "tblHeader"), rows)
        return Table(to_grid(placed), caption, len(list(header)) or None)

    def nearby_captions(self, table: Element) -> tuple[str, str]:
        """Return any caption in the two paragraphs before the table, and in the one after it."""
        return self._beside(table, preceding=True), self._beside(table, preceding=False)

    def _beside(self, table: Element, *, preceding: bool) -> str:
        siblings = table.itersiblings("{*}p", "{*}tbl", preceding=preceding)
        paragraphs = takewhile(lambda sibling: tag_of(sibling) == "p", siblings)
        texts = filter(None, (self._cell(each).text for each in paragraphs if len(each)))
        caption = ""
        for text in islice(texts, 2 if preceding else 1):
            if label_of(caption := f"{text} {caption}".strip()):
                return caption
        return ""

    def _cell(self, element: Element, column_span: int = 1) -> Cell:
        content = CellBuilder()
        self._add(content, element, PLAIN, {})
        cell = content.cell(column_span=column_span)
        if not cell.text and with_tag(element.iter(), "numPr"):
            return replace(cell, doubt="Word numbers it, and the number is not in the file")
        return cell

    def _add(
        self, content: CellBuilder, element: Element, style: Style, settings: dict[str, str]
    ) -> None:
        """Append an element's visible text. ``settings`` are those of its paragraph or run."""
        name = tag_of(element)
        if name == "p":
            content.break_line()
            named = _settings(element, "pPr").get("pStyle", "")
            settings = self._defaults | self._styles.get(named, {})
        elif name == "r":
            own = _settings(element, "rPr")
            inherited = self._styles.get(own["rStyle"], {}) if "rStyle" in own else {}
            settings = settings | inherited | own
            if _is_on(settings, "vanish"):
                return
            style = _style(settings, style.level)
        elif name == "t":
            text = element.text or ""
            if settings.get("rFonts") == "Symbol":
                text = "".join(map(from_symbol_font, map(ord, text)))
            content.add(text, style)
        elif name == "sym":
            content.add(_symbol(element), style)
        elif name in ("br", "cr"):
            content.break_line()
        elif name in ("tab", "ptab"):
            content.add_gap()
        elif name in _CHARACTERS:
            content.add(_CHARACTERS[name], style)
        elif name in ("num", "den"):
            content.add("/" if name == "den" else " " * content.ends_in_digit(), style)
        elif name in _PICTURES:
            content.doubt = "it holds a picture"
        elif is_entity(element):
            content.doubt = "it holds an XML entity, which is not expanded"
        if name and name not in _NOT_DISPLAYED and name not in _PICTURES:
            opening, closing = _BRACKETS.get(name, ("", ""))
            content.add(opening, style)
            for child in element:
                self._add(content, child, style.at_level(_LEVELS.get(name, 0)), settings)
            content.add(closing, style)


def _style(settings: dict[str, str], level: int) -> Style:
    """Return the style of a run. Word gives its position in half points."""
    return Style(
        level or _LEVELS.get(settings.get("vertAlign", ""), 0),
        (in_points(f"{settings['position']}pt") or 0) / 2 if "position" in settings else 0,
        "white" if settings.get("color") == "FFFFFF" else settings.get("sz", ""),
        _is_on(settings, "strike") or _is_on(settings, "dstrike"),
    )


def _symbol(element: Element) -> str:
    try:
        code = int(_attribute(element, "char"), 16)
    except ValueError:
        return UNREADABLE
    return from_symbol_font(code) if _attribute(element, "font") == "Symbol" else UNREADABLE
