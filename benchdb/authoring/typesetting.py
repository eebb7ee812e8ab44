"""Format a worked calculation as plain text, Markdown or LaTeX.

Text from users is escaped, so it is never read as markup.
"""

import textwrap
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from benchdb._util.table_terminal import printable
from benchdb._util.table_text import latex_text, markdown, markdown_text

_WIDTH = 100
_PREAMBLE = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage[a4paper,margin=22mm]{geometry}
\usepackage{amsmath,amssymb,array,booktabs,graphicx,longtable}
\newcommand{\fitted}[1]{\par\medskip\sbox0{$\displaystyle #1$}\noindent
  \ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi}
\newcolumntype{P}[1]{>{\raggedright\arraybackslash}p{#1\linewidth}}
\newcolumntype{R}[1]{>{\raggedleft\arraybackslash}p{#1\linewidth}}
\setlength{\parindent}{0pt}
\begin{document}"""


@dataclass(frozen=True)
class Section:
    """One section of a calculation.

    Attributes:
        heading: The title of the section.
        lines: Sentences, which come first.
        header: The five headings of the table.
        rows: The table. Each row is a description, symbol, value, unit and remark.
        equations: LaTeX formulas, which come last.
    """

    heading: str
    lines: Sequence[str] = ()
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    equations: Sequence[str] = ()


def number(value: float) -> str:
    """Format a number with four significant digits, or with all digits before the point."""
    digits = max(4, len(f"{abs(value):.0f}"))
    return np.format_float_positional(value, digits, fractional=False, trim="-")


def as_text(title: str, sections: Sequence[Section]) -> str:
    """Return plain text for a terminal. The formulas are left out."""
    lines = [printable(title)]
    for section in sections:
        lines += ["", section.heading]
        for line in section.lines:
            lines += textwrap.wrap(
                printable(line), _WIDTH, initial_indent="  ", subsequent_indent="    "
            )
        if section.rows:
            lines += _aligned(section)
    return "\n".join(lines) + "\n"


def _aligned(section: Section) -> Iterator[str]:
    """Yield the table's lines, with the longer text column last so that it can wrap."""
    rows = [list(map(printable, row)) for row in (section.header, *section.rows)]
    short, long = sorted((0, 4), key=lambda column: max(len(row[column]) for row in rows))
    widths = [max(len(row[column]) for row in rows) for column in range(5)]
    for row in rows:
        start = f"  {row[1]:<{widths[1]}}  {row[2]:>{widths[2]}} {row[3]:<{widths[3]}}  "
        start += f"{row[short]:<{widths[short]}}  "
        wrapped = textwrap.wrap(row[long], max(_WIDTH - len(start), 30), break_on_hyphens=False)
        yield (start + f"\n{' ' * len(start)}".join(wrapped)).rstrip()


def as_markdown(title: str, sections: Sequence[Section]) -> str:
    """Return Markdown, with pipe tables and with formulas between double dollar signs."""
    parts = [f"# {markdown_text(title)}"]
    for section in sections:
        parts += [
            f"## {section.heading}",
            "\n".join(f"- {markdown_text(s)}" for s in section.lines),
        ]
        if section.rows:
            columns = [list(column) for column in zip(*section.rows, strict=True)]
            parts.append(
                markdown(list(section.header), columns, [c == 2 for c in range(5)]).strip()
            )
        parts += [f"$$\n{equation}\n$$" for equation in section.equations]
    return "\n\n".join(filter(None, parts)) + "\n"


def as_latex(title: str, sections: Sequence[Section]) -> str:
    """Return a complete document for pdfLaTeX."""
    lines = [_PREAMBLE, rf"\section*{{{latex_text(title)}}}"]
    for section in sections:
        lines += [rf"\subsection*{{{section.heading}}}"]
        lines += [rf"{latex_text(line)}\par\smallskip" for line in section.lines]
        if section.rows:
            lines += _longtable(section)
        lines += [rf"\fitted{{{equation}}}" for equation in section.equations]
    return "\n".join([*lines, r"\end{document}", ""])


def _longtable(section: Section) -> Iterator[str]:
    left, right = (max(len(row[column]) for row in section.rows) for column in (0, 4))
    first, last = (0.46, 0.12) if left > right else (0.26, 0.32)
    # Fixed widths, so that one pass of LaTeX lines the columns up.
    columns = f"P{{{first}}}P{{0.1}}R{{0.12}}P{{0.07}}P{{{last}}}"
    yield rf"\begin{{longtable}}[l]{{@{{}}{columns}@{{}}}}"
    yield rf"\toprule {' & '.join(section.header)} \\ \midrule \endhead"
    for what, symbol, *rest in section.rows:
        base, _, index = symbol.partition("_")
        typeset = rf"\textit{{{latex_text(base)}}}" + (
            index and rf"\textsubscript{{{latex_text(index)}}}"
        )
        yield " & ".join([latex_text(what), typeset, *map(latex_text, rest)]) + r" \\"
    yield r"\bottomrule \end{longtable}"


STYLES: dict[str, Callable[[str, Sequence[Section]], str]] = {
    "text": as_text,
    "markdown": as_markdown,
    "latex": as_latex,
}
