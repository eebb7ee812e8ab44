"""Read the tables of a LaTeX source file. No other file is opened and nothing is executed."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from benchdb.ingest.documents import limits
from benchdb.ingest.documents.cells import CellBuilder, checked_tables, is_number, to_grid
from benchdb.ingest.documents.decoding import decode_text
from benchdb.ingest.documents.latex_text import Tokens, add_latex, command_of
from benchdb.ingest.documents.table import Cell, Table

_COMMENT = re.compile(r"(\\.)|%.*\n?[ \t]*")
_DISABLED = re.compile(r"\\begin\{comment\}.*?(?:\\end\{comment\}|\Z)", re.DOTALL)
_TABULAR = re.compile(r"\\begin\{(tabular[*xy]?|x?longtable\*?|xltabular|supertabular|tblr)\}")
_WITH_WIDTH = ("tabular*", "tabularx", "tabulary", "xltabular")
_FLOAT = re.compile(r"\\(begin|end)\{(?:sideways|wrap)?table\*?\}")
_CAPTION = re.compile(r"\\caption(?:of\{table\}|\*)?(?![a-zA-Z])")
_MACRO = re.compile(r"\\(?:(?:re)?newcommand\*?|def)\s*\{?\\([a-zA-Z]+)\}?\s*(?=\{)")
_INCLUDED = re.compile(r"\\(?:input|include)\b\s*\{([^}]{1,200})\}")
_MAX_MACRO_LENGTH = 80
_FLOAT_SEARCH_CHARACTERS = 5000
_FULL_RULES = ("hline", "midrule", "toprule", "bottomrule")
# Commands that occur between rows, with the number of arguments of each.
_BETWEEN_ROWS = {"cline": 1, "cmidrule": 1, "noalign": 1, "specialrule": 3, "hhline": 1}
_BETWEEN_ROWS |= dict.fromkeys((*_FULL_RULES, "addlinespace", "newpage", "pagebreak"), 0)


@dataclass
class _Row:
    """The LaTeX source of each cell in a row, and whether a full rule is above the row."""

    cells: list[str] = field(default_factory=lambda: [""])
    ruled_above: bool = False

    def is_blank(self) -> bool:
        """Return whether the row is a single cell that prints nothing."""
        return len(self.cells) == 1 and not _cell(self.cells[0]).text


def read(content: bytes) -> tuple[list[Table], list[str]]:
    """Return the tables of a LaTeX file, and a notice for each file that it includes."""
    source = _DISABLED.sub("", _COMMENT.sub(lambda found: found[1] or "", decode_text(content)))
    source = _expand_macros(source)
    notices = [
        f"It includes {name}, which is not opened: read that file by itself."
        for name in _INCLUDED.findall(source)
    ]
    return list(checked_tables(_tables(source))), notices


def _tables(source: str) -> Iterator[Table]:
    position = 0
    while begin := _TABULAR.search(source, position):
        tokens = Tokens(source, begin.end())
        for _ in range(1 + (begin[1] in _WITH_WIDTH)):
            tokens.argument()
        rows = [row for row in _rows(tokens) if not row.is_blank()]
        position = tokens.position
        yield _table(rows, _caption(source, begin.start(), position))


def _expand_macros(source: str) -> str:
    """Expand the authors' own macros, in one pass and only if they are short."""
    macros = {}
    for found in _MACRO.finditer(source):
        body = Tokens(source[found.end() : found.end() + 2 * _MAX_MACRO_LENGTH]).argument()
        if len(body) <= _MAX_MACRO_LENGTH:
            macros[found[1]] = f"{{{body}}}"
    used = re.compile(r"\\([a-zA-Z]+)")
    growth = sum(len(macros.get(name, "")) for name in used.findall(source))
    limits.check_size(len(source) + growth, limits.MAX_MARKUP_BYTES)
    return used.sub(lambda found: macros.get(found[1], found[0]), source)


def _rows(tokens: Tokens) -> Iterator[_Row]:
    """Yield the rows up to the end of the environment.

    A longtable's first head is kept. Its repeated head and its foot are omitted.
    """
    rows, head, depth = [_Row()], None, 0
    for token in tokens:
        command = command_of(token)
        depth += (token == "{" or command == "begin") - (token == "}" or command == "end")
        if depth < 0:
            break
        if depth:
            rows[-1].cells[-1] += token
        elif token == "&":
            rows[-1].cells.append("")
        elif command in ("\\", "tabularnewline"):
            tokens.skip_options()
            rows.append(_Row())
        elif command in _BETWEEN_ROWS or command == "caption":
            tokens.skip_options()
            tokens.skip_options("()")
            for _ in range(_BETWEEN_ROWS.get(command, 1)):
                tokens.argument()
            rows[-1].ruled_above |= command in _FULL_RULES
        elif command in ("endfirsthead", "endhead", "endfoot", "endlastfoot"):
            head = rows if head is None and command.endswith("head") else head
            rows = [_Row(ruled_above=True)]
        else:
            rows[-1].cells[-1] += token
    yield from (head or []) + rows


def _table(rows: list[_Row], caption: str) -> Table:
    """Build a table. The header ends at the first inner rule, unless that rule is below data."""
    placed: dict[tuple[int, int], Cell] = {}
    for number, row in enumerate(rows):
        column = 0
        for cell in map(_cell, row.cells):
            # A \multirow with a negative count is written in its last row.
            first = max(0, number + min(0, cell.row_span + 1))
            height = min(abs(cell.row_span), len(rows) - first)
            if cell.text or (first, column) not in placed:
                placed[first, column] = replace(cell, row_span=height)
            column += cell.column_span
    cells = to_grid(placed)
    ruled = next((number for number, row in enumerate(rows) if number and row.ruled_above), 0)
    is_data = any(is_number(cell.text) for row in cells[1:ruled] for cell in row)
    reaches = max((cell.row_span for row in cells[:1] for cell in row), default=1)
    return Table(cells, caption, ruled if ruled >= reaches and not is_data else None)


def _cell(source: str) -> Cell:
    r"""Convert a cell's source, taking its spans from ``\multicolumn`` and ``\multirow``."""
    spans = {"multicolumn": 1, "multirow": 1}
    for command in spans:
        tokens = Tokens(source.strip())
        if command_of(next(iter(tokens), " ")) == command:
            count = re.match(r"\s*(-?\d{1,6})", tokens.argument())
            spans[command] = int(count[1]) or 1 if count else 1
            tokens.argument()
            source = tokens.argument() + tokens.rest()
    content = CellBuilder()
    add_latex(content, source)
    return content.cell(spans["multirow"], abs(spans["multicolumn"]))


def _caption(source: str, start: int, end: int) -> str:
    """Return the caption of the float around a table, or a longtable's own caption."""
    near = max(0, start - _FLOAT_SEARCH_CHARACTERS)
    before = list(_FLOAT.finditer(source, near, start))
    if before and before[-1][1] == "begin":
        closing = _FLOAT.search(source, end, end + _FLOAT_SEARCH_CHARACTERS)
        start, end = before[-1].end(), closing.start() if closing else end
    found = _CAPTION.search(source, start, end)
    return _cell(Tokens(source, found.end()).argument()).text if found else ""
