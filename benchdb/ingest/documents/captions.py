"""Recognise table and figure captions, and tell them from sentences that mention a table."""

import re

_NUMBER = r"\s*(?:[A-Z]{0,2}[.\-–]?\s?\d+(?:[.\-–]\d+)*[a-z]?|(?<=\W)(?:[IVX]+|[A-Z]))(?!\w|\.\d)"
_WORD = (
    r"(?:Supplementary |Appendix )?"
    r"(?:T ?(?i:a ?b ?l ?e(?:au)?|ab\.|abelle|abell?a|abla|aula|ablica|ablo)|[QC]uadro|Exhibit|表)"
)
_TABLE = re.compile(_WORD + _NUMBER)
_FIGURE = re.compile(r"(?:F(?i:ig(?:ure|ura|\.)?)|Chart|Graph|Abb(?:ildung|\.)|图)" + _NUMBER)
_SENTENCE = re.compile(r"\s*[,)]|\s+(?!cont)[a-z]{2,}\b|\.$(?<!\d\.)")
_CONTINUED = re.compile(r"\b(?:cont(?:inued|inuation|d|['’]d)?|concluded)\b", re.IGNORECASE)


def label_of(text: str) -> str | None:
    """Return the label, such as "Table B.2", if the text is a table caption; otherwise None."""
    found = _TABLE.match(text)
    return found[0] if found and not _SENTENCE.match(text, found.end()) else None


def is_table_word(text: str) -> bool:
    """Return whether the text is a label without its number, such as "TABLE"."""
    return re.fullmatch(_WORD, text) is not None


def is_figure_caption(text: str) -> bool:
    """Return whether the text is a figure caption."""
    found = _FIGURE.match(text)
    return found is not None and not _SENTENCE.match(text, found.end())


def says_continued(text: str) -> bool:
    """Return whether the text contains a word such as "continued" or "concluded"."""
    return _CONTINUED.search(text) is not None
