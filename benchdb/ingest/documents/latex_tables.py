"""The tables of a LaTeX source file. No other file is opened and nothing is run."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from benchdb.ingest.documents import limits
from benchdb.ingest.documents.cells import Content, counted, is_number, rectangle
from benchdb.ingest.documents.decoding import decoded
from benchdb.ingest.documents.latex_text import Tokens, add_latex, command_of
from benchdb.ingest.documents.table import Cell, Table

_COMMENT = re.compile(r"(\\.)|%.*\n?[ \t]*")
_DISABLED = re.compile(r"\\begin\{comment\}.*?(?:\\end\{comment\}|\Z)", re.DOTALL)
_TABULAR = re.compile(r"\\begin\{(tabular[*xy]?|x?longtable\*?|xltabular|supertabular|tblr)\}")
_WITH_WIDTH = ("tabular*", "tabularx", "tabulary", "xltabular")
_FLOAT = re.compile(r"\\(begin|end)\{(?:sideways|wrap)?table\*?\}")
_CAPTION = re.compile(r"\\caption(?:of\{table\}|\*)?(?![a-zA-Z])")
_SHORTHAND = re.compile(r"\\(?:(?:re)?newcommand\*?|def)\s*\{?\\([a-zA-Z]+)\}?\s*(?=\{)")
_INCLUDED = re.compile(r"\\(?:input|include)\b\s*\{([^}]{1,200})\}")
_LONGEST_SHORTHAND = 80
_FULL_RULES = ("hline", "midrule", "toprule", "bottomrule")
_BETWEEN_ROWS = {"cline": 1, "cmidrule": 1, "noalign": 1, "specialrule": 3, "hhline": 1}
_BETWEEN_ROWS |= dict.fromkeys((*_FULL_RULES, "addlinespace", "newpage", "pagebreak"), 0)


@dataclass
class _Row:
    cells: list[str] = field(default_factory=lambda: [""])
    ruled_above: bool = False

    def is_blank(self) -> bool:
        return len(self.cells) == 1 and not _cell(self.cells[0]).text


def read(content: bytes) -> tuple[list[Table], list[str]]:
    source = _DISABLED.sub("", _COMMENT.sub(lambda found: found[1] or "", decoded(content)))
    source = _with_shorthands(source)
    notices = [
        f"It includes {name}, which is not opened: read that file by itself."
        for name in _INCLUDED.findall(source)
    ]
    return list(counted(_tables(source))), notices


def _tables(source: str) -> Iterator[Table]:
    position = 0
    while begin := _TABULAR.search(source, position):
        tokens = Tokens(source, begin.end())
        for _ in range(1 + (begin[1] in _WITH_WIDTH)):
            tokens.argument()
        rows = [row for row in _rows(tokens) if not row.is_blank()]
        position = tokens.position
        yield _table(rows, _caption(source, begin.start(), position))


def _with_shorthands(source: str) -> str:
    """Put in what the authors' own commands stand for: once, and only short ones."""
    meanings = {}
    for found in _SHORTHAND.finditer(source):
        body = Tokens(source[found.end() : found.end() + 2 * _LONGEST_SHORTHAND]).argument()
        if len(body) <= _LONGEST_SHORTHAND:
            meanings[found[1]] = f"{{{body}}}"
    used = re.compile(r"\\([a-zA-Z]+)")
    growth = sum(len(meanings.get(name, "")) for name in used.findall(source))
    limits.check_size(len(source) + growth, limits.MAX_MARKUP_BYTES)
    return used.sub(lambda found: meanings.get(found[1], found[0]), source)


def _rows(tokens: Tokens) -> Iterator[_Row]:
    """Up to the environment's end. A long table's running head and foot are left out."""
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
    placed: dict[tuple[int, int], Cell] = {}
    for number, row in enumerate(rows):
        column = 0
        for cell in map(_cell, row.cells):
            # A negative \multirow stands in its last row.
            first = max(0, number + min(0, cell.row_span + 1))
            height = min(abs(cell.row_span), len(rows) - first)
            if cell.text or (first, column) not in placed:
                placed[first, column] = replace(cell, row_span=height)
            column += cell.column_span
    cells = rectangle(placed)
    ruled = next((number for number, row in enumerate(rows) if number and row.ruled_above), 0)
    is_data = any(is_number(cell.text) for row in cells[1:ruled] for cell in row)
    reaches = max((cell.row_span for row in cells[:1] for cell in row), default=1)
    return Table(cells, caption, ruled if ruled >= reaches and not is_data else None)


def _cell(source: str) -> Cell:
    spans = {"multicolumn": 1, "multirow": 1}
    for command in spans:
        tokens = Tokens(source.strip())
        if command_of(next(iter(tokens), " ")) == command:
            count = re.match(r"\s*(-?\d{1,6})", tokens.argument())
            spans[command] = int(count[1]) or 1 if count else 1
            tokens.argument()
            source = tokens.argument() + tokens.rest()
    content = Content()
    add_latex(content, source)
    return content.cell(spans["multirow"], abs(spans["multicolumn"]))


def _caption(source: str, start: int, end: int) -> str:
    """That of the float around a table, or a long table's own."""
    near = max(0, start - 5000)
    before = list(_FLOAT.finditer(source, near, start))
    if before and before[-1][1] == "begin":
        closing = _FLOAT.search(source, end, end + 5000)
        start, end = before[-1].end(), closing.start() if closing else end
    found = _CAPTION.search(source, start, end)
    return _cell(Tokens(source, found.end()).argument()).text if found else ""
