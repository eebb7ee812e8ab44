"""Refuse a PDF that draws too many paths on one page, before PDFium loads that page.

PDFium needs about 300 bytes for each path, and ends the process when memory runs out. It cannot
report a page's size beforehand, so the paths are counted in the file's own streams.
"""

import re
import zlib
from collections.abc import Iterator

from benchdb.ingest.documents.limits import DocumentError

MAX_PAGE_PATHS = 1_500_000
_CHUNK = 2**20
_MAX_UNPACKED = 2**30
"""Counting stops after this many unpacked bytes in one file."""
_STREAM = re.compile(rb"stream\r?\n(?<!endstream\n)(?<!endstream\r\n)")
_PATH_STARTS = [b" " + name + space for name in (b"m", b"re") for space in (b" ", b"\n", b"\r")]


def check_paths(content: bytes) -> None:
    """Raise `DocumentError` if one stream of a PDF starts more than `MAX_PAGE_PATHS` paths."""
    unpacked, position = 0, 0
    while found := _STREAM.search(content, position):
        head = content[max(position, found.start() - 1000) : found.start()].rpartition(b" obj")[2]
        if (position := content.find(b"endstream", found.end())) < 0:
            return
        if re.search(rb"/Subtype\s*/Image|/Length1", head):
            continue
        paths = 0
        for chunk in _chunks(content[found.end() : position], b"/FlateDecode" in head):
            paths += sum(map(chunk.count, _PATH_STARTS))
            if paths > MAX_PAGE_PATHS:
                raise DocumentError(
                    f"A page draws more than the limit of {MAX_PAGE_PATHS:,} lines and shapes: "
                    "save the pages with tables as a PDF of their own."
                )
            if (unpacked := unpacked + len(chunk)) > _MAX_UNPACKED:
                return


def _chunks(stream: bytes, is_packed: bool) -> Iterator[bytes]:
    """Yield a stream's bytes in pieces. Damaged or encrypted data is left to PDFium."""
    if not is_packed:
        yield stream
        return
    unpacker = zlib.decompressobj()
    try:
        while not unpacker.eof and (chunk := unpacker.decompress(stream, _CHUNK)):
            yield chunk
            stream = unpacker.unconsumed_tail
    except zlib.error:
        return
