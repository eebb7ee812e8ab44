"""Write the data dictionary from the field catalogue.

Usage: `python -m scripts.write_data_dictionary > docs/data-dictionary.md`
"""

from benchdb.fields import CATALOGUE, KINDS, MEASURED, Field

_INTRODUCTION = f"""\
# Data dictionary

These are the columns of a test in files, in the Python API and in SQL. A name ends in its unit. A
blank cell is unknown, and is stored as NULL, never as 0.

A row needs its `specimen` and its result: {", ".join(f"`{MEASURED[k]}` ({k})" for k in KINDS)}.
A shear test may give `total_shear_kn` alone. A model that lacks any other input says so.

A value outside *Possible* is refused. One far outside *Usual* is [flagged](quality.md).
[Reading a file](file-formats.md) covers other spellings and units. This page is written from the
field catalogue by `python -m scripts.write_data_dictionary`.
"""

_SECTIONS = {
    KINDS: "Every kind",
    ("bond",): "Bond tests",
    ("shear", "flexure"): "Shear and flexure beams",
    ("shear",): "Shear beams",
    ("flexure",): "Flexure beams",
}


def data_dictionary() -> str:
    """Return the page, in Markdown."""
    lines = [_INTRODUCTION]
    for kinds, heading in _SECTIONS.items():
        lines += [f"## {heading}", "", "| Column | Symbol | Meaning | Possible | Usual |"]
        lines += ["| --- | --- | --- | --- | --- |"]
        lines += [*(_row(field) for field in CATALOGUE.values() if field.kinds == kinds), ""]
    return "\n".join(lines)


def _row(field: Field) -> str:
    choices = ", ".join(f"`{choice}`" for choice in field.choices)
    possible, usual = {
        "text": ("text", choices),
        "choice": (choices, ""),
        "boolean": ("yes, no", ""),
        "number": (
            f"{'0' if field.zero_ok else 'over 0'} to {field.maximum:,.10g}",
            "{:,g} to {:,g}".format(*field.usual) if field.usual else "",
        ),
    }[field.type]
    meaning = f"**{field.label}.** {field.description}"
    return f"| `{field.name}` | {field.symbol} | {meaning} | {possible} | {usual} |"


if __name__ == "__main__":
    print(data_dictionary(), end="")
