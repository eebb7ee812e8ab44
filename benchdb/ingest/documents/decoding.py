"""Decode a text file whose encoding is not known in advance."""

import codecs
import re
from contextlib import suppress

_DECLARED = re.compile(rb"""charset=["']?([\w-]+)""")


def decode_text(content: bytes) -> str:
    """Return the text of a file, detecting its encoding.

    The encodings are tried in this order: UTF-16 if there is a byte-order mark, UTF-8, a
    ``charset`` declared in the first 4,096 bytes, and Windows-1252. Bytes that cannot be decoded
    become U+FFFD, which marks their cell as doubtful.
    """
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    declared = _DECLARED.search(content[:4096])
    for encoding in ["utf-8-sig", *([declared[1].decode()] if declared else [])]:
        with suppress(UnicodeError, LookupError):
            # Browsers read Latin-1 as Windows-1252, and web pages rely on that.
            return content.decode(encoding.lower().replace("iso-8859-1", "cp1252"))
    return content.decode("cp1252", errors="replace")
