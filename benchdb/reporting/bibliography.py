"""BibTeX for the models and datasets of a sample, from the citations that benchdb holds.

A work in ``references.toml`` gets a proper entry. Any other citation, such as that of a plug-in,
becomes a ``@misc`` entry that holds its text. Nothing is looked up or guessed.
"""

import re
import tomllib
from collections import defaultdict
from functools import cache
from importlib import resources
from typing import Any

import numpy as np
import pandas as pd

from benchdb._util.table_text import latex_text
from benchdb.reporting.my_tests import MyTests
from benchdb.stats.selection.sample import Sample

_EXPECTED = {
    "article": ("title", "journal", "volume", "pages"),
    "phdthesis": ("title", "school"),
    "misc": ("year",),
}
_OWN_MODEL = "benchdb's own."


@cache
def references() -> dict[str, dict[str, Any]]:
    """Return the known works by their BibTeX keys."""
    return tomllib.loads(
        resources.files(__package__).joinpath("references.toml").read_text("utf-8")
    )


def bibtex(used_in: Sample | MyTests, datasets: pd.DataFrame) -> str:
    """Return an entry for each work behind the models that a report shows, and behind its tests.

    Args:
        used_in: The selected tests, or one dataset's comparison with them.
        datasets: The result of `Bench.datasets`.
    """
    used: dict[str, list[str]] = defaultdict(list)
    others: dict[str, dict[str, str]] = {}

    def cite(name: str, citation: str, fields: dict[str, str]) -> None:
        at = {
            key: min(found)
            for key, work in references().items()
            if (found := [citation.index(text) for text in work["cited_as"] if text in citation])
        }
        keys = sorted(at, key=at.__getitem__)
        # A citation that only mentions a known work is about another one.
        if 0 not in at.values():
            key = re.sub(r"[^A-Za-z0-9.:]+", "-", name.replace(" ", ":", 1))
            while key.lower() in map(str.lower, others):
                key += "-2"
            others[key] = {"type": "misc", **{k: v for k, v in fields.items() if v}}
            keys.insert(0, key)
        for key in keys:
            used[key].append(name)

    if isinstance(used_in, MyTests):
        sample, shown = used_in.sample, used_in.models
        models = list(shown["model"][(shown["role"] != "baseline") & (shown["n"] > 0)])
    else:
        sample, models = used_in, _models(used_in)
    scores, uncited = sample.scores, []
    for model in models:
        citation = scores.models[model].declaration.get("citation") or ""
        if citation and not citation.startswith(_OWN_MODEL):
            cite(f"model {model}", citation, {"title": scores.titles[model], "note": citation})
        else:
            uncited.append(model)
    about = datasets[datasets["dataset"].isin(sample.specimens["dataset"])]
    for row in about.drop_duplicates("dataset").fillna("").to_dict("records"):
        name, origin = row["dataset"], row["origin"]
        fields = {"title": f"{name} (dataset)", "howpublished": row["credit"]}
        fields["url" if re.fullmatch(r"https?://[^\s{}\\]+", origin) else "note"] = origin
        cite(f"dataset {name}", origin, fields)
    entries = [_entry(key, others.get(key) or references()[key], used[key]) for key in used]
    if uncited:
        entries.append(_comment(f"No publication is held for: {', '.join(uncited)}."))
    return "\n".join(entries)


def _models(sample: Sample) -> list[str]:
    """Return the models that a report of the sample shows."""
    named, scores = sample.selection.models, sample.scores
    scored = [
        model
        for model in sample.models
        if model not in sample.baselines and not np.isnan(sample.judged(model)).all()
    ]
    return [
        model
        for model in scored
        if named
        or not (
            (sample.track and sample.for_another_technique(model))
            or scores.models[model].declaration.get("same_as") in scored
        )
    ]


def _entry(key: str, work: dict[str, Any], used_for: list[str]) -> str:
    fields = {}
    for name, value in work.items():
        if name in ("author", "url"):
            fields[name] = value  # Already in BibTeX's own form.
        elif name in ("organization", "title"):
            # In braces of their own, they are not split as a name or set in lower case.
            fields["author" if name == "organization" else name] = f"{{{_escaped(value)}}}"
        elif name not in ("cited_as", "type"):
            fields[name] = _escaped(value).replace("–", "--")
    if "author" not in fields:
        fields["key"] = key  # What BibTeX sorts it by.
    lacking = [name for name in _EXPECTED.get(work["type"], ()) if name not in work]
    comments = _comment(f"For {', '.join(used_for)}.")
    comments += _comment(f"To complete: {', '.join(lacking)}.") if lacking else ""
    lines = "".join(f"  {name} = {{{value}}},\n" for name, value in fields.items())
    return f"{comments}@{work['type']}{{{key},\n{lines}}}\n"


def _escaped(text: str) -> str:
    # BibTeX counts every brace, even an escaped one.
    return latex_text(text).replace(r"\{", r"\textbraceleft{}").replace(r"\}", r"\textbraceright{}")


def _comment(text: str) -> str:
    # BibTeX has no comment sign: it starts an entry at any "@".
    return "% " + " ".join(text.replace("@", " at ").split()) + "\n"
