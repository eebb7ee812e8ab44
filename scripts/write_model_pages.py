"""Generate the reference part of each built-in model's page in docs/, and the index of models.

In a checkout, ``python -m scripts.write_model_pages [ID]...`` rewrites the pages of the named
models, or else all pages and the index. Text between a page's title and `MARKER` is kept.
"""

import math
import re
import sys
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import pandas as pd

from benchdb.adapter import Model, Range
from benchdb.authoring.verification import checks_of, verify
from benchdb.fields import CATALOGUE, KINDS, MEASURED
from benchdb.scoring.registry.loading import load_registry

MARKER = "<!--generated-->"

_WRAPPER = textwrap.TextWrapper(
    100, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
)


def model_page(model: Model, written: str = "") -> str:
    """Return a model's page in Markdown, keeping the prose of the page already ``written``."""
    prose = re.sub(r"\A# .*", "", written.partition(MARKER)[0]).strip()
    equations = [f"$${equation}$$" for equation in model.equations]
    facts = [_WRAPPER.fill(f"- **{name}:** {text}") for name, text in _facts(model) if text]
    parts = [f"# {model.title}", prose, MARKER, *equations, "\n".join(facts)]
    return "\n\n".join(filter(None, parts)) + "\n"


def index_page(models: Iterable[Model], written: str = "") -> str:
    """Return the index of models, current codes first, keeping the prose already ``written``."""
    ordered = sorted(models, key=lambda model: (not model.current_code, model.id))
    parts = [written.partition(MARKER)[0].strip(), MARKER]
    for kind in KINDS:
        rows = ["| Model | Level | Equations | Verification |", "| --- | --- | --- | --- |"]
        for model in (model for model in ordered if model.kind == kind):
            link = f"[`{model.id}`](models/{model.id}.md)"
            name = f"**{link}**" if model.current_code else link
            rows.append(f"| {name} | {model.level} | {model.origin or ''} | {model.verification} |")
        parts += [f"## {CATALOGUE[MEASURED[kind]].title}", "\n".join(rows)]
    return "\n\n".join(parts) + "\n"


def _facts(model: Model) -> Iterator[tuple[str, str]]:
    origin = f" Equations from {model.origin.phrase}." if model.origin else ""
    yield "Source", f"{model.citation.rstrip('.')}.{origin}"
    levels = [c for item in model.parameters if item.name == "level" for c in item.choices]
    others = ", ".join(level for level in levels if level != model.level)
    yield "Level", f"{model.level}; also {others}" if others else model.level
    yield "Equals", model.same_as and f"[`{model.same_as}`]({model.same_as}.md), by default"
    yield "Valid", ", ".join(_span(limits) for limits in model.ranges if not limits.tested)
    yield "Tested", ", ".join(_span(limits) for limits in model.ranges if limits.tested)
    yield "Fitted on", ", ".join(f"`{dataset}`" for dataset in model.fitted_on)
    yield (
        "Parameters",
        ", ".join(
            f"`{name}={value:g}`" if isinstance(value, float) else f"`{name}={str(value).lower()}`"
            for name, value in model.values.items()
            if name != "level"
        ),
    )
    yield model.verification.capitalize(), model.verified_against
    yield from _comparisons(model)


def _span(limits: Range) -> str:
    name = f"`{'/'.join(limits.inputs)}`"
    if math.isinf(limits.low) or math.isinf(limits.high):
        return f"{name} ≤{limits.high:g}" if math.isinf(limits.low) else f"{name} ≥{limits.low:g}"
    return f"{name} {limits.low:g}–{limits.high:g}"


def _comparisons(model: Model) -> Iterator[tuple[str, str]]:
    """Yield, for each source of expected values, the value that the model matches worst."""
    if model.costly:  # Computing its checks would take minutes.
        notes = dict.fromkeys(check.mismatch for check in checks_of(model))
        yield "Mismatch", " ".join(filter(None, notes))
        return
    checks = verify([model]).query("basis != 'calculated'")
    for (origin, basis, note), group in checks.groupby(["origin", "basis", "note"], sort=False):
        yield origin, f"{_furthest(group, basis)}.{note and f' **Mismatch.** {note}'}"


def _furthest(checks: pd.DataFrame, basis: str) -> str:
    worst = checks.loc[(checks["computed"] / checks["expected"] - 1).abs().fillna(0).idxmax()]
    whose = "peer" if basis == "peer" else "printed"
    pair = f"{whose} {worst['expected']:g}, computed {worst['computed']:.4g} {worst['unit']}"
    return pair.strip() + (f" (furthest of {len(checks)})" if len(checks) > 1 else "")


def write_pages(docs: Path, names: Sequence[str] = ()) -> None:
    """Rewrite the pages of the named models in ``docs``, or else every page and the index."""
    registry = load_registry()
    built_in = [model for model in registry.models.values() if registry.is_built_in(model.id)]
    for model in [registry.get(name) for name in names] or built_in:
        page = docs / "models" / f"{model.id}.md"
        written = page.read_text("utf-8") if page.exists() else ""
        page.write_text(model_page(model, written), "utf-8", newline="\n")
    if not names:
        index = docs / "models.md"
        index.write_text(index_page(built_in, index.read_text("utf-8")), "utf-8", newline="\n")


if __name__ == "__main__":
    write_pages(Path("docs"), sys.argv[1:])
