"""A table as a whole LaTeX float that fits the page. It needs no package but ``booktabs``."""

import re
import textwrap
from collections.abc import Sequence

from benchdb._util.latex_escape import as_latex
from benchdb._util.table_terminal import printable

# Widths are estimated, in ems of the table's own type.
_LETTER, _GAP = 0.5, 0.72
_ONE_COLUMN, _BOTH_COLUMNS = 27, 42
_LONGEST_UNWRAPPED = 12
_NARROWEST_WRAPPED = 6
# Earlier releases wrote a bare tabular, which a document may still read in inside its own float.
_GUARD = (
    "% Inside a float of your own, the next line leaves only the table and its notes.\n"
    r"\begingroup\ifcsname @captype\endcsname\renewenvironment{FLOAT}[1][]{}{}"
    r"\def\caption#1{}\def\label#1{}\fi"
)


def latex_float(
    headers: list[str],
    columns: list[list[str]],
    numeric: list[bool],
    *,
    caption: str,
    label: str,
    notes: Sequence[str],
) -> str:
    """Return a ``table``, or a ``table*`` over both columns if it is wide.

    In a wide table, headings take two lines, and long texts wrap in the room that remains.

    Args:
        headers: Each column's heading.
        columns: Each column's cells.
        numeric: Which columns are right-aligned.
        caption: The caption, as plain text.
        label: The name for ``\\ref``. Characters that are unsafe in it become hyphens.
        notes: Paragraphs for under the table, as plain text.
    """
    longest = [max(map(_letters, cells), default=0) for cells in columns]
    wide = _width([max(n, len(h)) for n, h in zip(longest, headers, strict=True)]) > _ONE_COLUMN
    headings = [
        _lines(header, n) if wide else [header] for header, n in zip(headers, longest, strict=True)
    ]
    letters = [max(n, *map(_letters, lines)) for n, lines in zip(longest, headings, strict=True)]
    sides = ["r" if right else "l" for right in numeric]
    wrapped = [i for i, n in enumerate(longest) if n > _LONGEST_UNWRAPPED and not numeric[i]]
    wrapped = wrapped if _width(letters) > _BOTH_COLUMNS else []
    fixed = _width([0 if i in wrapped else n for i, n in enumerate(letters)])
    specs = sides.copy()
    for i in wrapped:
        share = (letters[i] - _LONGEST_UNWRAPPED) / sum(
            letters[j] - _LONGEST_UNWRAPPED for j in wrapped
        )
        # The room that remains is known only to TeX. Each column is sure of a little.
        rest = fixed + _NARROWEST_WRAPPED * len(wrapped)
        room = rf"\ifdim\linewidth>{rest:.1f}em(\linewidth-{rest:.1f}em)*{100 * share:.0f}/100"
        specs[i] = rf"p{{\dimexpr{room}+\fi{_NARROWEST_WRAPPED}em\relax}}"

    def row(cells: Sequence[str]) -> str:
        ragged = (rf"\raggedright {c}" if i in wrapped else c for i, c in enumerate(cells))
        return " & ".join(ragged) + (r" \tabularnewline" if len(cells) - 1 in wrapped else r" \\")

    environment = "table*" if wide else "table"
    return "\n".join(
        [
            _GUARD.replace("FLOAT", environment),
            rf"\begin{{{environment}}}[tp]",
            r"\centering",
            rf"\caption{{{_text(caption)}}}",
            rf"\label{{{re.sub(r'[^A-Za-z0-9:.]+', '-', label)}}}",
            r"\smallskip\footnotesize\setlength{\tabcolsep}{3pt}",
            rf"\begin{{tabular}}{{{''.join(specs)}}}",
            r"\toprule",
            row(list(map(_stacked, headings, sides))),
            r"\midrule",
            *(row(list(map(_text, cells))) for cells in zip(*columns, strict=True)),
            r"\bottomrule",
            r"\end{tabular}",
            *([r"\par\smallskip\raggedright"] if any(notes) else []),
            *(rf"{_text(note)}\par" for note in notes if note),
            rf"\end{{{environment}}}",
            r"\endgroup",
            "",
        ]
    )


def _text(text: str) -> str:
    return as_latex(printable(text))


def _letters(text: str) -> int:
    """Return a text's width in digits. Capitals and a few other signs are half as wide again."""
    return len(text) + (len(re.findall(r"[A-Zmw%–]", text)) + 1) // 2


def _width(letters: Sequence[int]) -> float:
    return sum(letters) * _LETTER + len(letters) * _GAP


def _lines(header: str, cell: int) -> list[str]:
    """Break a heading that is wider than its cells."""
    width = max(cell, (len(header) + 1) // 2, 5)
    return textwrap.wrap(header, width, break_long_words=False) or [""]


def _stacked(lines: Sequence[str], side: str) -> str:
    if len(lines) == 1:
        return _text(lines[0])
    return rf"\shortstack[{side}]{{" + r"\\".join(rf"\strut {_text(x)}" for x in lines) + "}"
