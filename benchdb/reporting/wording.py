"""Showing a model's title in place of its id, and a field's label in place of its column name."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from benchdb.adapter.evidence import Origin
from benchdb.fields import CATALOGUE
from benchdb.stats.selection.scores import NOT_SCORED

Titles = Mapping[str, str]
"""What to call each model, by id."""

# What stands in quotes is a user's own text.
_NAME = re.compile(r"\"[^\"]*\"|“[^”]*”|[\w.-]*\w(?::\w[\w.-]*\w)?")
_ON_A_PAGE = {NOT_SCORED: "not scored yet"}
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
    """Return a sentence with titles for model ids, and labels for column names."""

    def word(match: re.Match[str]) -> str:
        name = match[0]
        if "_" in name and name in CATALOGUE:
            label = CATALOGUE[name].title
            return label if label[:2].isupper() or label[1] == "-" else label[0].lower() + label[1:]
        # An id that is an ordinary word may be meant as one.
        return name if name.isalpha() else titles.get(name, name)

    return _NAME.sub(word, _ON_A_PAGE.get(text, text))


def reservations(row: Mapping[Any, Any]) -> list[str]:
    """Return what must always stand beside a model's name: what its figures rest on."""
    recalled = ["from memory"] if row["origin"] == Origin.MEMORY else []
    return [*recalled, *filter(None, [row.get("sensitive_to")])]


def titled(table: pd.DataFrame, titles: Titles) -> pd.DataFrame:
    """Return a table with titles and labels in its columns of models, fields and reasons."""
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
    if "model" in worded and "origin" in table:
        # In the name itself, where no narrow screen or choice of columns can hide it.
        remarks = (", ".join(reservations(row)) for row in table.to_dict("records"))
        worded["model"] += [f" [{text}]" if text else "" for text in remarks]
    return table.assign(**worded)
