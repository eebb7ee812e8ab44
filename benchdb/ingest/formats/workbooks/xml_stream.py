"""Stream XML of any size in little memory."""

from collections.abc import Container, Iterator
from typing import IO
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser

from benchdb.ingest.formats import limits
from benchdb.ingest.problems import Unreadable

_CHUNK = 1 << 16


def local(tag: str) -> str:
    """Return a tag or attribute name without its namespace, which varies between editions."""
    return tag.rpartition("}")[2]


def elements(file: IO[bytes], containers: Container[str]) -> Iterator[tuple[str, str, Element]]:
    """Yield (parent's name, name, element) for each child of the root or of a container.

    A container is yielded when it opens, and any other element once it is complete. The parser
    builds the tree in C and this function prunes it after each chunk, which is several times faster
    than parsing by events.

    Args:
        containers: The names of the elements whose children are yielded one by one.
    """
    builder = TreeBuilder()
    top = builder.start("", {})
    parser = XMLParser(target=builder)
    opened: set[Element] = set()

    def finished(parent: Element, closed: bool) -> Iterator[tuple[str, str, Element]]:
        children, above = list(parent), local(parent.tag)
        del parent[: len(children) if closed else -1]
        for child in children:
            whole, name = closed or child is not children[-1], local(child.tag)
            if parent is top or name in containers:
                if child not in opened:
                    opened.add(child)
                    yield above, name, child
                yield from finished(child, whole)
                if whole:
                    opened.remove(child)
            elif whole:
                yield above, name, child

    with file:
        waiting, prologue = 0, b""
        while chunk := file.read(_CHUNK):
            if not len(top):
                prologue = prologue[-20:] + chunk.replace(b"\0", b"")
                if b"<!ENTITY" in prologue:
                    raise Unreadable("it declares XML entities, which no spreadsheet does.")
            parser.feed(chunk)
            waiting += len(chunk)
            for found in finished(top, False):
                waiting = 0
                yield found
            limits.check_row(waiting)
        parser.close()
        yield from finished(top, True)
