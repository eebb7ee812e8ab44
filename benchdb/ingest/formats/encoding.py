"""From bytes to text.

A table of tests has few characters outside ASCII, too few for statistical detection. So a legacy
code page is taken only if it is the one in which those characters make plausible words.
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
    """The text, and a notice if its encoding had to be inferred."""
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
    """The encoding that a file's first bytes show, or else the one given."""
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
    from charset_normalizer import from_bytes

    usual = ["cp1250", "cp1254", "mac_roman", *_PLAUSIBLE]
    return [match.encoding for match in from_bytes(content[:1_000_000], cp_isolation=usual)][:4]


def _western(words: list[bytes]) -> bool:
    texts = (word.decode("cp1252") for word in words)
    return all(_WESTERN_WORD.fullmatch(text) and not _NOT_WESTERN.search(text) for text in texts)


def _alphabet(encoding: str, spelling: str) -> Callable[[list[bytes]], bool]:
    """Whole words in another alphabet, with capitals where words have them."""

    def plausible(words: list[bytes]) -> bool:
        text = b" ".join(words).decode(encoding)
        runs = re.findall(r"[^\0-\x7f\xa0«»–—№°]+", text)
        spelt = all(re.fullmatch(spelling, run) for run in runs)
        return spelt and any(len(run) > 2 and (run.istitle() or run.islower()) for run in runs)

    return plausible


def _everyday(
    encoding: str, *spans: tuple[int, int], share: float
) -> Callable[[list[bytes]], bool]:
    """Two-byte characters, mostly from the spans where a code page keeps its common ones."""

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
    "gb18030": _everyday("gb18030", (0xA1, 0xA3), (0xA6, 0xA6), (0xB0, 0xD7), share=0.6),
    "cp949": _everyday("cp949", (0xA1, 0xA3), (0xB0, 0xC8), share=1),
    "cp950": _everyday("cp950", (0xA1, 0xC6), share=0.95),
    "cp932": _everyday("cp932", (0x81, 0x83), (0x88, 0x98), share=0.75),
    "cp1251": _alphabet("cp1251", "[А-яЁёІіЇїЄє]+"),
    # A Greek word has one accent, unless it is short or in capitals.
    "cp1253": _alphabet("cp1253", "[Α-Ωα-ρσ-ω]*[Ά-Ώάέήίόύώ][α-ρσ-ωϊϋ]*ς?|[Α-Ωα-ω]{1,3}|[Α-Ω]+"),
}
