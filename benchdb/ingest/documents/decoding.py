"""The text of a file whose encoding nobody states."""

import codecs
import re
from contextlib import suppress

_DECLARED = re.compile(rb"""charset=["']?([\w-]+)""")


def decoded(content: bytes) -> str:
    """Bytes that no encoding explains become U+FFFD, which makes their cell doubtful."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    declared = _DECLARED.search(content[:4096])
    for encoding in ["utf-8-sig", *([declared[1].decode()] if declared else [])]:
        with suppress(UnicodeError, LookupError):
            # Browsers read Latin-1 as Windows' code page, and pages rely on it.
            return content.decode(encoding.lower().replace("iso-8859-1", "cp1252"))
    return content.decode("cp1252", errors="replace")
