"""The library's ids and column names, as a reader knows them."""

import re
from collections.abc import Callable, Mapping

import pandas as pd

from benchdb.fields import CATALOGUE

Titles = Mapping[str, str]
"""What to call each model, by id."""

# What stands in quotes is a user's own text.
_NAME = re.compile(r"\"[^\"]*\"|“[^”]*”|[\w.-]*\w")
_COMMAND = re.compile(r": run `benchdb [^`]*`")
_MODELS = ("model", "rival", "leader")
_REASONS = (
    "reason",
    "assumptions",
    "unranked",
    "verdict",
    "why",
    "changed",
    "disagreement",
    "differs_most",
)
_FIELDS = ("field",)


def in_words(text: str, titles: Titles) -> str:
    """The sentence with each model's title for its id, and each field's label for its name."""

    def word(match: re.Match[str]) -> str:
        name = match[0]
        if "_" in name and name in CATALOGUE:
            label = CATALOGUE[name].title
            return label if label[:2].isupper() or label[1] == "-" else label[0].lower() + label[1:]
        # An id that is an ordinary word may be meant as one.
        return name if name.isalpha() else titles.get(name, name)

    return _NAME.sub(word, _COMMAND.sub("", text))


def titled(table: pd.DataFrame, titles: Titles) -> pd.DataFrame:
    """The table with its models, fields, statuses and reasons in words."""
    rules: dict[str, Callable[[str], str]] = {
        **dict.fromkeys(_MODELS, lambda name: titles.get(name, name)),
        **dict.fromkeys(_REASONS, lambda text: in_words(text, titles)),
        **dict.fromkeys(_FIELDS, lambda name: CATALOGUE[name].title if name in CATALOGUE else name),
        "status": lambda status: status.replace("_", " "),
    }
    worded = {}
    for name in rules.keys() & set(table.columns):
        cells = table[name].astype(object)
        known = {cell: rules[name](cell) for cell in cells.unique() if isinstance(cell, str)}
        worded[name] = cells.map(known).astype("str") if known else table[name]
    return table.assign(**worded)
