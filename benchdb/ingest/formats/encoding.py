"""Detect the character encoding of a text file, and decode it.

A table of tests has too few characters outside ASCII for statistical detection. So a legacy code
page is accepted only if it is the one in which those characters form plausible words.
"""

import codecs
import re
from collections.abc import Callable
from itertools import islice

from benchdb.ingest.problems import Message, Unreadable, quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_WORD = re.compile(rb'[^\0- ",;]+')
_WORDS_JUDGED = 500
_LETTER = "A-Za-zÀ-ÖØ-öø-ÿŠšŽžŒœ"
_WESTERN_WORD = re.compile(rf"[\0-\x7f{_LETTER}\xa0§©®°±²³´µ·ºª¼½¾×÷–—‘’“”•…€™‰«»]+")
_NOT_WESTERN = re.compile(
    r"[^\0-\x7f\xa0]{3}"  # three marked characters in a row
    rf"|[{_LETTER}][³±¼½¾©®«»][{_LETTER}]|[A-Za-z][ŠŽŒ][a-z]"  # a sign or a capital inside a word
    r"|^[^A-Za-z]*[^\0-\x7f\xa0]{2}[^A-Za-z]*$"  # marked letters with no plain one
)


def decode(content: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """Return the text, and a list with a notice if the encoding had to be inferred.

    Raises:
        Unreadable: If the encoding is wrong, mixed or unclear.
    """
    stated = stated_encoding(content, encoding)
    try:
        return content.decode(stated or "utf-8"), []
    except UnicodeDecodeError as error:
        before = content[: error.start].decode(stated or "utf-8", "replace")
        line = len((before + ".").splitlines())
    where = f"line {line} is not valid {(stated or 'UTF-8').removesuffix('-sig').upper()}"
    if stated:
        raise Unreadable(f"{where}. Check the encoding, or save the file as CSV UTF-8.")

    foreign = (found[0] for found in _WORD.finditer(content) if not found[0].isascii())
    words = list(dict.fromkeys(islice(foreign, _WORDS_JUDGED * 20)))[:_WORDS_JUDGED]
    if 2 * sum(_decodes(word, "utf-8") for word in words) >= len(words):
        raise Unreadable(f"{where}, though other lines are: the file mixes encodings. Retype it.")
    readable = [name for name in _PLAUSIBLE if _decodes(content, name)]
    fitting = [name for name in readable if _PLAUSIBLE[name](words)]
    if "cp1252" in fitting and "gb18030" not in fitting:
        fitting = ["cp1252"]
    if "gb18030" in fitting and "cp950" in fitting:
        # Big5 text of any length has characters that simplified Chinese cannot account for.
        fitting.remove("cp950")
    sample = max(words[:20], key=lambda word: sum(byte > 127 for byte in word))
    if len(fitting) == 1:
        name = fitting[0]
        shown = quoted(sample.decode(name, "replace")[:20])
        cause = f"Read in the encoding {name}, as in {shown}."
        notice = Message(cause, "If that is wrong, use --encoding.", "encoding")
        return content.decode(name), [notice]
    readings = [
        f"--encoding {name} ({quoted(sample.decode(name, 'replace')[:20])})"
        for name in fitting or _detected(content)
    ]
    choices = " or ".join(readings) or "--encoding"
    remedy = f"Use {choices}, or save as CSV UTF-8."
    raise Unreadable(Message(f"{where}, and its encoding is unclear.", remedy, "encoding"))


def stated_encoding(start: bytes, given: str | None) -> str | None:
    """Return the encoding of a byte-order mark, else ``given``, else any unmarked UTF-16."""
    marked = next((name for mark, name in _MARKS if start.startswith(mark)), None)
    return marked or given or _unmarked_utf16(start)


def _unmarked_utf16(content: bytes) -> str | None:
    start = content[:2000]
    for name, zeros, others in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if start[zeros::2].count(0) > len(start) / 4 + start[others::2].count(0):
            return name
    return None


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _detected(content: bytes) -> list[str]:
    """Return up to four encodings that statistical detection suggests, for an error message."""
    from charset_normalizer import from_bytes

    usual = ["cp1250", "cp1254", "mac_roman", *_PLAUSIBLE]
    return [match.encoding for match in from_bytes(content[:1_000_000], cp_isolation=usual)][:4]


def _western(words: list[bytes]) -> bool:
    """Return whether the words are plausible in the Western European code page."""
    texts = (word.decode("cp1252") for word in words)
    return all(_WESTERN_WORD.fullmatch(text) and not _NOT_WESTERN.search(text) for text in texts)


def _alphabet(encoding: str, spelling: str) -> Callable[[list[bytes]], bool]:
    """Return a test for whole words of another alphabet, with capitals in plausible places."""

    def plausible(words: list[bytes]) -> bool:
        text = b" ".join(words).decode(encoding)
        found = re.findall(r"[^\0-\x7f\xa0«»–—№°]+", text)
        spelt = all(re.fullmatch(spelling, word) for word in found)
        return spelt and any(len(word) > 2 and (word.istitle() or word.islower()) for word in found)

    return plausible


def _common_characters(
    encoding: str, *spans: tuple[int, int], share: float
) -> Callable[[list[bytes]], bool]:
    """Return a test for two-byte text that consists mostly of a code page's common characters.

    ``spans`` are the ranges of their first byte, and ``share`` is the fraction required.
    """

    def plausible(words: list[bytes]) -> bool:
        text = b" ".join(words).decode(encoding, "replace")
        codes = [letter.encode(encoding, "replace") for letter in text if not letter.isascii()]
        common = sum(
            len(code) == 2
            and any(low <= code[0] <= high for low, high in spans)
            and (code[1] > 0xA0 or encoding in ("cp932", "cp950"))
            for code in codes
        )
        return common >= share * len(codes)

    return plausible


_PLAUSIBLE = {
    "cp1252": _western,
    "gb18030": _common_characters("gb18030", (0xA1, 0xA3), (0xA6, 0xA6), (0xB0, 0xD7), share=0.6),
    "cp949": _common_characters("cp949", (0xA1, 0xA3), (0xB0, 0xC8), share=1),
    "cp950": _common_characters("cp950", (0xA1, 0xC6), share=0.95),
    "cp932": _common_characters("cp932", (0x81, 0x83), (0x88, 0x98), share=0.75),
    "cp1251": _alphabet("cp1251", "[А-яЁёІіЇїЄє]+"),
    # A Greek word has one accent, unless it is short or in capitals.
    "cp1253": _alphabet("cp1253", "[Α-Ωα-ρσ-ω]*[Ά-Ώάέήίόύώ][α-ρσ-ωϊϋ]*ς?|[Α-Ωα-ω]{1,3}|[Α-Ω]+"),
}
