"""Read the tables of a LaTeX source file. No other file is opened and nothing is executed."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby

from benchdb.ingest.documents import limits
from benchdb.ingest.documents.boundaries import choose_captions, separate_tables
from benchdb.ingest.documents.cells import CellBuilder, is_number, to_grid
from benchdb.ingest.documents.decoding import decode_text
from benchdb.ingest.documents.latex_text import Tokens, add_latex, command_of
from benchdb.ingest.documents.table import Cell, Table

TABULAR = re.compile(r"\\begin\{(tabular[*xy]?|x?longtable\*?|xltabular|supertabular|tblr)\}")
_COMMENT = re.compile(r"(\\[\\%])|%.*\n?[ \t]*")
_DISABLED = re.compile(
    r"\\begin\{comment\}.*?(?:\\end\{comment\}|\Z)"
    r"|(?:^|(?<=[\s\\]))\\iffalse\b.*?(?:\\fi\b|\\else\b|\Z)",
    re.DOTALL,
)
_WITH_WIDTH = ("tabular*", "tabularx", "tabulary", "xltabular")
_LANDMARK = re.compile(
    TABULAR.pattern + r"|(?P<caption>\\caption(?:of\{table\}|\*)?(?![a-zA-Z]))"
    r"|\\(?P<edge>begin|end)\{(?:sideways|wrap)?(?P<float>table|figure)\*?\}"
)
_STRUCTURE = re.compile(r"\\[a-zA-Z]+\*?\s*|\\\\\*|\\.|[{}&]", re.DOTALL)
_MACRO = re.compile(r"\\(?:(?:re)?newcommand\*?|def)\s*\{?\\([a-zA-Z]+)\}?\s*(?=\{)")
_INCLUDED = re.compile(r"\\(?:input|include)\b\s*\{([^}]{1,200})\}")
_MAX_MACRO_LENGTH = 80
_TAKES_ARGUMENT = re.compile(r"(?:[_^]|\\(?:text[a-z]+|tnote))\s*$")
_SPAN = re.compile(r"\\multi(column|row)[a-z]*\s*(?:\[\w\]\s*)?\{?\s*(-?\d{1,6})")
_NESTED = re.compile(r"\\(?:begin|makecell|shortstack)")
# As in r@{.}l, which prints one number from two cells.
_SIGN_BETWEEN_COLUMNS = re.compile(r"[@!]\{(?:[\s${]|\\[,;])*(?:[.,]|\\pm|\\times|\\cdot)")
# Publishers' classes have names of their own, such as \botrule and \tophline.
_FULL_RULE = re.compile(r"(?!cmid)[a-zA-Z]+rule|[a-zA-Z]*hline|hlineB|hdashline")
# Other commands that occur between rows, and rules, with the number of arguments of each.
_BETWEEN_ROWS = {
    **dict.fromkeys(["addlinespace", "newpage", "pagebreak", "morecmidrules"], 0),
    **dict.fromkeys(["cline", "cmidrule", "cdashline", "noalign", "arrayrulecolor"], 1),
    **{"hhline": 1, "Xhline": 1, "hlineB": 1, "Xcline": 2, "specialrule": 3},
}


@dataclass(slots=True)
class _Row:
    """The LaTeX source of each cell in a row, and whether a full rule is above the row."""

    cells: list[str] = field(default_factory=lambda: [""])
    ruled_above: bool = False

    def is_blank(self) -> bool:
        """Return whether the row is a single cell that prints nothing."""
        return len(self.cells) == 1 and not (self.cells[0].strip() and _cell(self.cells[0]).text)


@dataclass
class _Tabular:
    """A table's source, and the captions directly above and below it in its float."""

    number_of_float: int
    columns: str
    above: str
    below: str = ""
    rows: list[_Row] = field(default_factory=list)


def read(content: bytes) -> tuple[list[Table], list[str]]:
    """Return the tables of a LaTeX file, and a notice for each file that it includes."""
    source = decode_text(content)
    _check_counts(source)
    source = _expand_macros(_DISABLED.sub("", _COMMENT.sub(r"\1", source)))
    _check_counts(source)
    notices = [
        f"It includes {name}, which is not opened: read that file by itself."
        for name in _INCLUDED.findall(source)
    ]
    return separate_tables(_tables(source)), notices


def _check_counts(source: str) -> None:
    limits.check_shape(source.count("&") - source.count(r"\&"), 0)
    signs = sum(map(source.count, "\\{^_$%~")) + source.count("--") - source.count("\\\\")
    limits.check_count(signs, limits.MAX_ELEMENTS, "commands and braces")


def _tables(source: str) -> Iterator[Table]:
    """Yield the tables. Those in one float share a caption, unless they have their own."""
    for _, grouped in groupby(_tabulars(source), key=lambda each: each.number_of_float):
        tabulars, caption = list(grouped), ""
        captions = choose_captions([(each.above, each.below) for each in tabulars])
        first = next(filter(None, captions), "")
        for tabular, own in zip(tabulars, captions, strict=True):
            caption = own or caption or first
            yield _table(tabular, caption)


def _tabulars(source: str) -> list[_Tabular]:
    found: list[_Tabular] = []
    tokens, caption, number, in_float, cells = Tokens(source), "", 0, False, 0
    while landmark := _LANDMARK.search(source, tokens.position):
        tokens.position = landmark.end()
        if landmark["edge"]:
            in_float = landmark["edge"] == "begin" and landmark["float"] == "table"
            caption, number = "", number + 1
        elif landmark["caption"]:
            caption = _cell(tokens.argument()).text if in_float or "of" in landmark[0] else ""
            if found and found[-1].number_of_float == number:
                found[-1].below = found[-1].below or caption
        else:
            if landmark[1] in _WITH_WIDTH:
                tokens.argument()
            tabular = _Tabular(number, tokens.argument(), caption)
            cells += _read_rows(tokens, tabular)
            limits.check_shape(cells, 0)
            found.append(tabular)
            caption, number = "", number + (not in_float)
    return found


def _expand_macros(source: str) -> str:
    """Expand the authors' own macros, in one pass and only if they are short."""
    macros = {}
    for found in _MACRO.finditer(source):
        body = Tokens(source[found.end() : found.end() + 2 * _MAX_MACRO_LENGTH]).argument()
        if len(body) <= _MAX_MACRO_LENGTH and not _FULL_RULE.fullmatch(found[1]):
            macros[found[1]] = body
    if not macros:
        return source
    used = re.compile(r"\\([a-zA-Z]+)")
    growth = sum(len(macros.get(found[1], "")) for found in used.finditer(source))
    limits.check_size(len(source) + growth, limits.MAX_MARKUP_BYTES)

    def expanded(found: re.Match[str]) -> str:
        body = macros.get(found[1])
        # After ^, _ or another command, the whole macro is the argument.
        is_argument = _TAKES_ARGUMENT.search(source, max(0, found.start() - 20), found.start())
        return found[0] if body is None else f"{{{body}}}" if is_argument else f"{{}}{body}"

    return used.sub(expanded, source)


def _read_rows(tokens: Tokens, tabular: _Tabular) -> int:
    """Read the rows up to the end of the environment, and return the number of their cells.

    A longtable's first head is kept. Its repeated head and its foot are omitted.
    """
    source, start = tokens.source, tokens.position
    rows, head, depth, cells = [_Row()], None, 0, 0
    pieces: list[str] = []
    while depth >= 0:
        found = _STRUCTURE.search(source, tokens.position)
        token, command = (found[0], command_of(found[0])) if found else ("", "")
        end, tokens.position = found.span() if found else (len(source), len(source))
        depth += (token == "{" or command == "begin") - (token == "}" or command == "end")
        depth = depth if found else -1
        if depth > 0:
            continue
        ends_row = command in ("\\", "tabularnewline", "cr")
        ends_part = command in ("endfirsthead", "endhead", "endfoot", "endlastfoot")
        if depth < 0 or token == "&" or ends_row or ends_part:
            rows[-1].cells[-1] = "".join([*pieces, source[start:end]])
            pieces, cells = [], cells + 1
            limits.check_shape(cells - 1, len(rows[-1].cells))
        elif command == "caption":
            pieces.append(source[start:end])
            caption = _cell(tokens.argument()).text
            tabular.above = tabular.above or caption
        elif command in _BETWEEN_ROWS or _FULL_RULE.fullmatch(command):
            pieces.append(source[start:end])
            _skip_rule(tokens, command)
            rows[-1].ruled_above |= command != "hhline" and bool(_FULL_RULE.fullmatch(command))
        else:
            continue
        if token == "&":
            rows[-1].cells.append("")
        elif ends_row:
            tokens.skip_length()
            rows.append(_Row())
        elif ends_part:
            head = rows if head is None and command.endswith("head") else head
            rows = [_Row(ruled_above=True)]
        start = tokens.position
    tabular.rows = (head or []) + rows
    return cells - 1


def _skip_rule(tokens: Tokens, command: str) -> None:
    r"""Consume a rule's arguments. Brackets after ``\hline`` are the text of the next cell."""
    if command != "hline":
        tokens.skip_length()
    if command == "cmidrule":
        tokens.skip_options("()")
    for _ in range(_BETWEEN_ROWS.get(command, 0)):
        tokens.argument()
    if command == "cdashline":
        tokens.skip_length()


def _table(tabular: _Tabular, caption: str) -> Table:
    """Build a table. The header ends at the first inner rule, unless that rule is below data."""
    rows: list[_Row] = []
    is_ruled = False
    for row in tabular.rows:
        is_ruled |= row.ruled_above
        if not row.is_blank():
            rows.append(_Row(row.cells, is_ruled))
            is_ruled = False
    cells = to_grid(_placed(rows))
    ruled = next((number for number, row in enumerate(rows) if number and row.ruled_above), 0)
    is_data = any(is_number(cell.text) for row in cells[1:ruled] for cell in row)
    reaches = max((cell.row_span for row in cells[:1] for cell in row), default=1)
    doubt = None
    if _SIGN_BETWEEN_COLUMNS.search(tabular.columns):
        doubt = "a point or a sign is printed between two columns, so they may hold one value"
    return Table(cells, caption, ruled if ruled >= reaches and not is_data else None, doubt=doubt)


def _placed(rows: list[_Row]) -> dict[tuple[int, int], Cell]:
    r"""Return the cells by row and column, with the spans that they can have.

    ``\multirow`` counts lines of text, not rows, so a span ends at the next cell that has text.
    With a negative count it is written in its last row.
    """
    placed: dict[tuple[int, int], Cell] = {}
    taken: set[tuple[int, int]] = set()
    for number, row in enumerate(rows):
        column = 0
        for cell in map(_cell, row.cells):
            end = column + cell.column_span
            limits.check_shape(len(rows) * end, end)
            placed[number, column] = cell
            if not cell.text:
                placed[number, column] = replace(cell, row_span=1)
            else:
                taken.update((number, covered) for covered in range(column, end))
            column = end
    for (number, column), cell in [item for item in placed.items() if item[1].row_span != 1]:
        step, last, doubt = 1 if cell.row_span > 0 else -1, number, cell.doubt
        columns = range(column, column + cell.column_span)
        while abs(last - number) + 1 < abs(cell.row_span):
            covered_cells = {(last + step, covered) for covered in columns}
            if not 0 <= last + step < len(rows) or covered_cells & taken:
                break
            if rows[max(last, last + step)].ruled_above and is_number(cell.text):
                doubt = "it spans rows that a rule separates"
            taken |= covered_cells
            last += step
        placed[number, column] = Cell()
        spanning = replace(cell, row_span=abs(last - number) + 1, doubt=doubt)
        placed[min(number, last), column] = spanning
    return placed


def _cell(source: str) -> Cell:
    r"""Convert a cell's source, taking its spans from ``\multicolumn`` and ``\multirow``."""
    spans = dict(_SPAN.findall(_NESTED.split(source, maxsplit=1)[0]))
    content = CellBuilder()
    add_latex(content, source)
    return content.cell(int(spans.get("row", 1)) or 1, abs(int(spans.get("column", 1))) or 1)
