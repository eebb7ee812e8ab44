"""The text that a reader sees in an element of HTML, JATS or MathML."""

import re
from html.entities import html5

from benchdb.ingest.documents.cells import Content
from benchdb.ingest.documents.latex_text import add_latex
from benchdb.ingest.documents.xml_parsing import Element, is_entity, name_of, named

_UNSEEN = {"script", "style", "annotation", "annotation-xml", "mphantom", "button", "template"}
_BLOCKS = {"br", "break", "p", "div", "li", "list-item", "tr", "td", "title", "label", "hr"}
_PICTURES = {"img", "graphic", "inline-graphic"}
_STRUCK = {"s", "del", "strike"}
_LINKS = {"a", "xref", "cross-ref"}
_LEVELS = {"sup": 1, "sub": -1, "inf": -1}
_SCRIPTS = {"msub": (0, -1), "msup": (0, 1), "msubsup": (0, -1, 1)}
_HIDDEN = re.compile(r"display:\s*none|visibility:\s*hidden|sr-only|visually-?hidden")
_RAISED = re.compile(r"vertical-align:\s*super|(?<![\w-])sup(?:erscript)?(?![\w-])")
_INLINE_LATEX = re.compile(r"\\\((.*?)\\\)")


def content_of(element: Element) -> Content:
    content = Content()
    _add_inside(content, element, 0)
    return content


def text_of(*elements: Element) -> str:
    return " ".join(filter(None, (content_of(element).cell().text for element in elements)))


def is_hidden(element: Element) -> bool:
    return element.get("hidden") is not None or _HIDDEN.search(_looks(element)) is not None


def _looks(element: Element) -> str:
    return f"{element.get('style', '')} {element.get('class', '')}".lower()


def _add_inside(content: Content, element: Element, level: int) -> None:
    _add_text(content, element.text, level)
    for child in element:
        _add(content, child, level)
        _add_text(content, child.tail, level)


def _add_text(content: Content, text: str | None, level: int) -> None:
    for position, part in enumerate(_INLINE_LATEX.split(text or "")):
        if position % 2:
            add_latex(content, f"${part}$")
        else:
            content.add(part, level)


def _add(content: Content, element: Element, level: int) -> None:
    name = name_of(element)
    if is_entity(element):
        # The standard names of characters, such as &plusmn;, need no declaration to be read.
        character = html5.get(f"{element.name};")
        content.add(character or element.text, level)
        if character is None:
            content.doubt = "it holds an XML entity, which is not expanded"
    elif not name or name in _UNSEEN or is_hidden(element) or _is_drawn_formula(element):
        return
    elif name == "alternatives":
        for child in (named(element, "math") or named(element, "tex-math") or element)[:1]:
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
    """MathJax and KaTeX keep a formula twice: as MathML, and as pieces set for the eye."""
    if element.get("aria-hidden") != "true":
        return False
    return bool(named(element.getparent().iter(), "math"))


def _level(content: Content, element: Element) -> int:
    name = name_of(element)
    is_note = element.get("ref-type") in ("table-fn", "fn")
    if is_note or _RAISED.search(_looks(element)) or (name in _LINKS and content.ends_in_digit()):
        return 1
    return _LEVELS.get(name, 0)
