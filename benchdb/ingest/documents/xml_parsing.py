"""Parse untrusted HTML and XML safely: no XML entity is expanded and nothing is fetched."""

from collections.abc import Iterator
from typing import Any, TypeAlias

from lxml import etree

from benchdb.ingest.documents.limits import DocumentError

Element: TypeAlias = Any


def parse_xml(content: bytes) -> Element:
    """Return the root element, or raise `DocumentError` if the XML is malformed."""
    parser = etree.XMLParser(resolve_entities=False, load_dtd=False, no_network=True)
    try:
        return etree.fromstring(content.lstrip(), parser)
    except etree.XMLSyntaxError as error:
        raise DocumentError(f"Its XML is damaged: {error.msg}.") from None


def parse_html(text: str) -> Element:
    """Return the root element, or raise `DocumentError` if the HTML cannot be parsed."""
    parser = etree.HTMLParser(encoding="utf-8", no_network=True)
    root = etree.fromstring(text.encode(), parser)
    if root is None or any(error.level_name == "FATAL" for error in parser.error_log):
        raise DocumentError("Its HTML is damaged, or nested too deeply.")
    return root


def tag_of(element: Element) -> str:
    """Return the tag without its namespace, or "" for a comment or an entity."""
    tag = element.tag
    return tag.rpartition("}")[2].rpartition(":")[2] if isinstance(tag, str) else ""


def is_entity(element: Element) -> bool:
    """Return whether the node is an unexpanded entity reference."""
    return element.tag is etree.Entity


def with_tag(elements: Iterator[Element] | Element, *names: str) -> list[Element]:
    """Return the elements that have one of these tags. Given an element, search its children."""
    return [element for element in elements if tag_of(element) in names]


def parse_span(value: str | None) -> int:
    """Parse a row or column span. A missing or invalid value gives 1."""
    digits = (value or "").strip()[:9]
    return max(1, int(digits)) if digits.isdecimal() else 1
