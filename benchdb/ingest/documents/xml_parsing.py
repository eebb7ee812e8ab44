"""Parse untrusted HTML and XML safely: no XML entity is expanded and nothing is fetched."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from typing import Any, TypeAlias

from lxml import etree

from benchdb.ingest.documents import limits
from benchdb.ingest.documents.limits import DocumentError

Element: TypeAlias = Any

_CELL = re.compile(rb"<(?:\w{1,20}:)?(?:t[dhc]|entry)[\s/>]", re.IGNORECASE)
_ENTITY = re.compile(rb"&(?!#|amp;|lt;|gt;|quot;|apos;)")
_INLINE_PICTURE = re.compile(rb"(?<=;base64,)[\w+/=\s]+")
_TOO_DEEP = f"Its tags are nested deeper than the limit of {limits.MAX_DEPTH} levels."


def parse_xml(content: bytes) -> Element:
    """Return the root element, or raise `DocumentError` if the XML is malformed or too large."""
    content = _INLINE_PICTURE.sub(b"", content).lstrip()
    _check_counts(content, entities=_count(_ENTITY, content, limits.MAX_ELEMENTS))
    parser = etree.XMLParser(resolve_entities=False, load_dtd=False, no_network=True)
    try:
        return etree.fromstring(content, parser)
    except etree.XMLSyntaxError as error:
        if "depth" in error.msg:
            raise DocumentError(_TOO_DEEP) from None
        raise DocumentError(f"Its XML is damaged: {error.msg}.") from None


def parse_html(text: str) -> Element:
    """Return the root element, or raise `DocumentError` if the HTML is damaged or too large."""
    content = text.encode()
    _check_counts(content)
    # Without huge_tree, the parser stops at an inline picture or a script of 10 MB.
    parser = etree.HTMLParser(encoding="utf-8", no_network=True, huge_tree=True)
    root = etree.fromstring(content, parser)
    if root is not None and root.xpath(f"boolean({'/*' * (limits.MAX_DEPTH + 1)})"):
        raise DocumentError(_TOO_DEEP)
    if root is None or any(error.level_name == "FATAL" for error in parser.error_log):
        raise DocumentError("Its HTML is damaged.")
    return root


def _check_counts(content: bytes, entities: int = 0) -> None:
    """Count in the bytes, because the parsed tree takes up to fifty times their memory."""
    limits.check_shape(_count(_CELL, content, limits.MAX_CELLS), 0)
    tags = content.count(b"<") - content.count(b"</")
    texts = content.count(b">") - content.count(b"><")
    elements = tags + texts + content.count(b"=") + 2 * entities
    limits.check_count(elements, limits.MAX_ELEMENTS, "elements (tags, attributes and texts)")


def _count(pattern: re.Pattern[bytes], content: bytes, limit: int) -> int:
    return sum(1 for _ in islice(pattern.finditer(content), limit + 1))


def tag_of(element: Element) -> str:
    """Return the tag without its namespace, or "" for a comment or an entity."""
    return _local_name(element.tag)


@lru_cache(maxsize=1024)
def _local_name(tag: object) -> str:
    return tag.rpartition("}")[2].rpartition(":")[2] if isinstance(tag, str) else ""


def is_entity(element: Element) -> bool:
    """Return whether the node is an unexpanded entity reference."""
    return element.tag is etree.Entity


def with_tag(elements: Iterator[Element] | Element, *names: str) -> list[Element]:
    """Return the elements that have one of these tags. Given an element, search its children."""
    return [element for element in elements if tag_of(element) in names]


def own_elements(parent: Element, *names: str) -> Iterator[Element]:
    """Yield the outermost elements with these tags, such as a table's rows without nested ones."""
    for child in parent:
        if (name := tag_of(child)) in names:
            yield child
        elif name not in ("table", "tbl"):
            yield from own_elements(child, *names)


def parse_span(value: str | None) -> int:
    """Parse a row or column span. A missing or invalid value gives 1."""
    digits = (value or "").strip()[:9]
    return max(1, int(digits)) if digits.isdecimal() else 1
