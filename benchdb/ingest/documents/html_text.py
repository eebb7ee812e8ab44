"""Extract the visible text of an HTML, JATS or MathML element, keeping superscripts."""

import re
from html.entities import html5

from benchdb.ingest.documents.cells import CellBuilder
from benchdb.ingest.documents.latex_text import add_latex
from benchdb.ingest.documents.xml_parsing import Element, is_entity, tag_of, with_tag

_NOT_DISPLAYED = {
    "script",
    "style",
    "annotation",
    "annotation-xml",
    "mphantom",
    "button",
    "template",
}
_BLOCKS = {"br", "break", "p", "div", "li", "list-item", "tr", "td", "title", "label", "hr"}
_PICTURES = {"img", "graphic", "inline-graphic"}
_STRUCK = {"s", "del", "strike"}
_LINKS = {"a", "xref", "cross-ref"}
_LEVELS = {"sup": 1, "sub": -1, "inf": -1}
_SCRIPTS = {"msub": (0, -1), "msup": (0, 1), "msubsup": (0, -1, 1)}
_HIDDEN = re.compile(r"display:\s*none|visibility:\s*hidden|sr-only|visually-?hidden")
_RAISED = re.compile(r"vertical-align:\s*super|(?<![\w-])sup(?:erscript)?(?![\w-])")
_INLINE_LATEX = re.compile(r"\\\((.*?)\\\)")


def content_of(element: Element) -> CellBuilder:
    """Return the visible text inside an element, with any reason to doubt it."""
    content = CellBuilder()
    _add_inside(content, element, 0)
    return content


def text_of(*elements: Element) -> str:
    """Return the visible text of the elements on one line."""
    return " ".join(filter(None, (content_of(element).cell().text for element in elements)))


def is_hidden(element: Element) -> bool:
    """Return whether the ``hidden`` attribute, an inline style or a class hides the element."""
    return (
        element.get("hidden") is not None or _HIDDEN.search(_style_and_class(element)) is not None
    )


def _style_and_class(element: Element) -> str:
    return f"{element.get('style', '')} {element.get('class', '')}".lower()


def _add_inside(content: CellBuilder, element: Element, level: int) -> None:
    _add_text(content, element.text, level)
    for child in element:
        _add(content, child, level)
        _add_text(content, child.tail, level)


def _add_text(content: CellBuilder, text: str | None, level: int) -> None:
    for position, part in enumerate(_INLINE_LATEX.split(text or "")):
        if position % 2:
            add_latex(content, f"${part}$")
        else:
            content.add(part, level)


def _add(content: CellBuilder, element: Element, level: int) -> None:
    """Append an element's visible text. ``level`` is 1 in a superscript and -1 in a subscript."""
    name = tag_of(element)
    if is_entity(element):
        # The standard names of characters, such as &plusmn;, need no declaration to be read.
        character = html5.get(f"{element.name};")
        content.add(character or element.text, level)
        if character is None:
            content.doubt = "it holds an XML entity, which is not expanded"
    elif not name or name in _NOT_DISPLAYED or is_hidden(element) or _is_drawn_formula(element):
        return
    elif name == "alternatives":
        for child in (with_tag(element, "math") or with_tag(element, "tex-math") or element)[:1]:
            _add(content, child, level)
    elif name == "tex-math":
        add_latex(content, (element.text or "").rpartition(r"\begin{document}")[2])
    elif name in _PICTURES:
        content.doubt = "it holds a picture"
    elif name in _SCRIPTS:
        for child, shift in zip(element, _SCRIPTS[name], strict=False):
            _add(content, child, level or shift)
    elif name == "mfrac":
        for child, before in zip(element, (" " * content.ends_in_digit(), "/"), strict=False):
            content.add(before, level)
            _add(content, child, level)
    elif name in _BLOCKS:
        content.break_line()
        _add_inside(content, element, level)
        content.break_line()
    else:
        if name in _STRUCK:
            content.doubt = "it is struck through"
        _add_inside(content, element, level or _level(content, element))


def _is_drawn_formula(element: Element) -> bool:
    """Return whether this is the visual copy of a formula that is also given as MathML.

    MathJax and KaTeX write every formula in both forms.
    """
    if element.get("aria-hidden") != "true":
        return False
    return bool(with_tag(element.getparent().iter(), "math"))


def _level(content: CellBuilder, element: Element) -> int:
    """Return the element's script level. Footnote links and links after a digit are raised."""
    name = tag_of(element)
    is_note = element.get("ref-type") in ("table-fn", "fn")
    if (
        is_note
        or _RAISED.search(_style_and_class(element))
        or (name in _LINKS and content.ends_in_digit())
    ):
        return 1
    return _LEVELS.get(name, 0)
