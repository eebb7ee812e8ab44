"""Extract the visible text of an HTML, JATS or MathML element, keeping superscripts."""

import re
from html.entities import html5

from benchdb.ingest.documents.cells import PLAIN, WIDE_SPACE_POINTS, CellBuilder, Style, in_points
from benchdb.ingest.documents.html_styles import StyleSheet
from benchdb.ingest.documents.latex_text import add_latex
from benchdb.ingest.documents.xml_parsing import Element, is_entity, tag_of, with_tag

_NOT_DISPLAYED = {"script", "style", "annotation", "annotation-xml", "button", "template"}
_BLOCKS = {"br", "break", "p", "div", "li", "list-item", "tr", "td", "th", "title", "label", "hr"}
_BLOCKS |= {"para", "simple-para", "mtr", "mtd", "dt", "dd"}
_PICTURES = {"img", "graphic", "inline-graphic", "svg", "glyph", "inline-figure", "private-char"}
_LINKS = {"a", "xref", "cross-ref"}
_SCRIPTS = {"msub": (0, -1), "msup": (0, 1), "msubsup": (0, -1, 1)}
_INLINE_LATEX = re.compile(r"\\\(((?:(?!\\\().)*?)\\\)")
_WIDE_SPACE = re.compile("(?<=\\d)[\u2002\u2003\u3000]+(?=\\d)")


def content_of(element: Element, sheet: StyleSheet, style: Style = PLAIN) -> CellBuilder:
    """Return the visible text inside an element, with any reason to doubt it."""
    reader = _Reader(sheet)
    reader.add_inside(element, style)
    return reader.content


def text_of(sheet: StyleSheet, *elements: Element) -> str:
    """Return the visible text of the elements on one line."""
    return " ".join(filter(None, (content_of(each, sheet).cell().text for each in elements)))


class _Reader:
    """Collects the visible text of elements in ``content``."""

    def __init__(self, sheet: StyleSheet) -> None:
        self.content, self._sheet = CellBuilder(), sheet

    def add_inside(self, element: Element, style: Style) -> None:
        """Append the text and the children of an element."""
        self._add_text(element.text, style)
        for child in element:
            self._add(child, style)
            self._add_text(child.tail, style)

    def _add_text(self, text: str | None, style: Style) -> None:
        for position, part in enumerate(_INLINE_LATEX.split(text) if text else ()):
            if position % 2:
                add_latex(self.content, part, style)
                continue
            for number, piece in enumerate(_WIDE_SPACE.split(part)):
                if number:
                    self.content.add_gap()
                self.content.add(piece, style)

    def _add(self, element: Element, style: Style) -> None:
        """Append an element's visible text. ``style`` is that of the text around it."""
        content, name = self.content, tag_of(element)
        if is_entity(element):
            # The standard names of characters, such as &plusmn;, need no declaration to be read.
            character = html5.get(f"{element.name};")
            content.add(character or element.text, style)
            if character is None:
                content.doubt = "it holds an XML entity, which is not expanded"
        if not name or name in _NOT_DISPLAYED or _is_drawn_formula(element):
            return
        look = self._sheet.look_of(element)
        if look.is_removed:
            return
        if look.is_invisible or name == "mphantom":
            content.add_gap("")
            return
        is_note = element.get("ref-type") in ("table-fn", "fn")
        is_raised = is_note or (name in _LINKS and content.ends_in_digit())
        for is_start in (True, False):
            if name in _BLOCKS or look.is_block:
                content.break_line()
            elif look.is_unknown:
                content.add_unknown_style()
            if is_start:
                self._add_by_tag(element, name, look.applied_to(style).at_level(is_raised))

    def _add_by_tag(self, element: Element, name: str, style: Style) -> None:
        content = self.content
        if name == "alternatives":
            forms = with_tag(element, "math") or with_tag(element, "tex-math") or element
            for child in forms[:1]:
                self._add(child, style)
        elif name == "tex-math":
            add_latex(content, (element.text or "").rpartition(r"\begin{document}")[2], style)
        elif name in ("hsp", "mspace"):
            width = in_points(element.get("width") or f"{element.get('sp', 1)}em")
            if (width or 0) >= WIDE_SPACE_POINTS:
                content.add_gap()
            else:
                content.add(" ", style)
        elif name in _PICTURES:
            content.doubt = "it holds a picture"
        elif name in _SCRIPTS:
            for child, shift in zip(filter(tag_of, element), _SCRIPTS[name], strict=False):
                self._add(child, style.at_level(shift))
        elif name == "mfrac":
            signs = (" " * content.ends_in_digit(), "/")
            for child, before in zip(filter(tag_of, element), signs, strict=False):
                content.add(before, style)
                self._add(child, style)
        elif name in ("msqrt", "mfenced"):
            content.add(element.get("open", "√(" if name == "msqrt" else "("), style)
            self.add_inside(element, style)
            content.add(element.get("close", ")"), style)
        else:
            if name in ("mroot", "mmultiscripts"):
                content.doubt = "it holds a formula that cannot be written on one line"
            self.add_inside(element, style)


def _is_drawn_formula(element: Element) -> bool:
    """Return whether this is the visual copy of a formula that is also given as MathML.

    MathJax and KaTeX write every formula in both forms, side by side.
    """
    if element.get("aria-hidden") != "true":
        return False
    neighbours = (each for each in (element.getprevious(), element.getnext()) if each is not None)
    return any(with_tag(neighbour.iter(), "math") for neighbour in neighbours)
