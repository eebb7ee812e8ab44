"""Parsing HTML and XML that nobody vouches for: no entity is expanded and nothing is fetched."""

from collections.abc import Iterator
from typing import Any, TypeAlias

from lxml import etree

from benchdb.ingest.documents.limits import DocumentError

Element: TypeAlias = Any


def parse_xml(content: bytes) -> Element:
    parser = etree.XMLParser(resolve_entities=False, load_dtd=False, no_network=True)
    try:
        return etree.fromstring(content.lstrip(), parser)
    except etree.XMLSyntaxError as error:
        raise DocumentError(f"Its XML is damaged: {error.msg}.") from None


def parse_html(text: str) -> Element:
    parser = etree.HTMLParser(encoding="utf-8", no_network=True)
    root = etree.fromstring(text.encode(), parser)
    if root is None or any(error.level_name == "FATAL" for error in parser.error_log):
        raise DocumentError("Its HTML is damaged, or nested too deeply.")
    return root


def name_of(element: Element) -> str:
    """The tag without its namespace; empty for a comment or an entity."""
    tag = element.tag
    return tag.rpartition("}")[2].rpartition(":")[2] if isinstance(tag, str) else ""


def is_entity(element: Element) -> bool:
    return element.tag is etree.Entity


def named(elements: Iterator[Element] | Element, *names: str) -> list[Element]:
    """Those of an element's children, or of any other elements, that have one of these tags."""
    return [element for element in elements if name_of(element) in names]


def span_of(value: str | None) -> int:
    digits = (value or "").strip()[:9]
    return max(1, int(digits)) if digits.isdecimal() else 1
