"""Convert LaTeX source to the text that it would print.

The source is parsed, never executed. An unknown command marks its cell as doubtful.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from typing import Any

from benchdb.ingest.documents.cells import PLAIN, WIDE_SPACE_POINTS, CellBuilder, Style, in_points
from benchdb.ingest.documents.limits import DocumentError

_TOKEN = re.compile(r"\\[a-zA-Z]+\*?\s*|\\.|---?|[^\\]", re.DOTALL)
_RUN = re.compile(r"(?:[^\\{}$^_~&-]+|-(?!-))++")
_DELIMITER = re.compile(r"\\.|[{}\])]", re.DOTALL)
_LENGTH_OPTION = re.compile(
    r"\s*\[\s*[-+]?[\d.,]*\s*(?:p[tc]|e[mx]|[mc]m|in|bp|\\[a-zA-Z]+)(?:[\s/][^\]]{0,40})?\]"
)
_MAX_DEPTH = 40
_LEVELS = {"^": 1, "_": -1, "textsuperscript": 1, "tnote": 1, "textsubscript": -1}
_LIGATURES = {"~": " ", "&": " ", "--": "–", "---": "—"}
_PRINTS = {
    **dict.fromkeys([",", ";", ":", " ", "\n", "thinspace", "space"], " "),
    **{"prime": "′", "circ": "°", "degree": "°", "percent": "%"},
    **{"dag": "†", "ddag": "‡", "ast": "*", "permil": "‰", "diameter": "⌀", "per": "/"},
    **{"kilo": "k", "mega": "M", "giga": "G", "milli": "m", "centi": "c", "squared": "²"},
    **{"newton": "N", "pascal": "Pa", "metre": "m", "meter": "m"},
    **dict.fromkeys(["footnote", "footnotemark", "tablefootnote"], "*"),
    **{"S": "§", "P": "¶", "micro": "µ", "cubed": "³", "celsius": "°C"},
}
_STYLE = re.compile(
    r"[$!/()-]|(?:text|math)(?:bf|it|rm|sf|tt|sc|sl|up|normal|cal)?|(?:bf|md)series"
    r"|(?:it|sc|up)shape|bf|it|rm|em|emph|bm|boldmath|boldsymbol|underline|[mh]box|ensuremath"
    r"|centering|ragged(?:left|right)|arraybackslash|left|right|displaystyle|strut|relax"
    r"|protect|noindent|xspace|[rl]lap|operatorname|uline|hl|DIF(?:add|del)(?:begin|end)(?:FL)?"
    r"|DIFadd(?:FL)?"
)
_SIZE = re.compile(r"tiny|(?:script|footnote|normal)size|small|[lL]arge|script(?:script)?style")
_STRUCK = ("sout", "st", "xout", "cancel", "deleted", "DIFdel", "DIFdelFL")
_GAPS = ("quad", "qquad", "enspace", "hfil", "hfill")
# The arguments that a command does not print: "[" for any optional ones, "{" for a required one.
_UNPRINTED = {
    **dict.fromkeys(["vphantom", "vspace", "label", "cellcolor", "rotatebox", "scalebox"], "{"),
    **dict.fromkeys(["makebox", "makecell", "thead", "shortstack", "bigstrut", "added"], "["),
    **dict.fromkeys(["num", "si", "unit", "tablenum", "footnotemark"], "["),
    **dict.fromkeys(["rule", "multicolumn", "resizebox", "setlength"], "{{"),
    **dict.fromkeys(["parbox", "rowcolor", "multirowcell", "multirowthead"], "{["),
    **{"multirow": "{{[", "footnote": "{", "tablefootnote": "{"},
}
_WITH_ARGUMENT = ("tabular", "array", "minipage", "varwidth")
_ACCENTS = {"'": "\u0301", "`": "\u0300", '"': "\u0308", "^": "\u0302", "~": "\u0303"}
_ACCENTS |= {"c": "\u0327", "v": "\u030c", "bar": "\u0304", "hat": "\u0302"}


class Tokens:
    """An iterator over LaTeX source that yields one command or character at a time."""

    def __init__(self, source: str, position: int = 0) -> None:
        self.source, self.position = source, position

    def __iter__(self) -> Iterator[str]:
        while token := _TOKEN.match(self.source, self.position):
            self.position = token.end()
            yield token[0]

    def argument(self) -> str:
        """Consume and return the next braced group or single token, skipping any [options]."""
        first = next((token for token in self if not token.isspace()), "")
        while first == "[":
            self._until("]")
            first = next((token for token in self if not token.isspace()), "")
        return self._until("}") if first == "{" else first

    def skip_options(self, brackets: str = "[]") -> None:
        """Consume any optional arguments that are enclosed in this pair of brackets."""
        while self.source.startswith(brackets[0], self.position):
            self.position += 1
            self._until(brackets[1])

    def skip_length(self) -> None:
        """Consume an optional length, such as [2pt]. Other text in brackets is printed."""
        if found := _LENGTH_OPTION.match(self.source, self.position):
            self.position = found.end()

    def plain_text(self) -> str:
        """Consume and return the characters up to the next that has a meaning in LaTeX."""
        found = _RUN.match(self.source, self.position)
        self.position = found.end() if found else self.position
        return found[0] if found else ""

    def _until(self, closing: str) -> str:
        """Consume and return the source up to ``closing``, ignoring it inside nested braces."""
        start, depth = self.position, 0
        for found in _DELIMITER.finditer(self.source, start):
            if found[0] == closing and depth == 0:
                self.position = found.end()
                return self.source[start : found.start()]
            depth += (found[0] == "{") - (found[0] == "}")
        self.position = len(self.source)
        return self.source[start:]


def command_of(token: str) -> str:
    r"""Return the name of a command ("hspace" for ``\hspace*``), or "" for any other token."""
    return (token[1:].rstrip("* \t\r\n") or token[1:2]) if token[0] == "\\" else ""


def add_latex(content: CellBuilder, source: str, style: Style = PLAIN, depth: int = 0) -> None:
    """Append the text that LaTeX source would print.

    Args:
        content: The cell being built. An unknown command sets its ``doubt``.
        source: Text-mode or maths-mode LaTeX.
        style: The style of the text around it.
        depth: The current nesting depth, which limits recursion.
    """
    if depth > _MAX_DEPTH:
        raise DocumentError(f"Its LaTeX is nested deeper than the limit of {_MAX_DEPTH} levels.")
    tokens = Tokens(source)
    outer: list[Style] = []

    def add_argument(own: Style) -> None:
        add_latex(content, tokens.argument(), own, depth + 1)

    for token in tokens:
        command = command_of(token)
        if token == "{":
            outer.append(style)
        elif token == "}":
            style = outer.pop() if outer else style
        elif command in _ACCENTS:
            letter = tokens.argument().lstrip("\\")
            content.add(unicodedata.normalize("NFC", letter + _ACCENTS[command]), style)
        elif command in ("_", "&", "%", "#", "$", "{", "}"):
            content.add(command, style)
        elif (command or token) in _LEVELS:
            add_argument(style.at_level(_LEVELS[command or token]))
        elif not command:
            content.add(_LIGATURES.get(token, token.strip("$")) + tokens.plain_text(), style)
        elif command in _STRUCK:
            add_argument(style._replace(struck=True))
        elif command == "raisebox":
            rise = in_points(tokens.argument())
            if rise is None:
                content.add_unknown_style()
            add_argument(style._replace(rise=style.rise + (rise or 0)))
        elif command == "textcolor":
            add_argument(_coloured(style, tokens.argument()))
        elif command == "color":
            style = _coloured(style, tokens.argument())
        elif _SIZE.fullmatch(command):
            style = style._replace(font=command)
        elif command in ("frac", "tfrac", "dfrac", "nicefrac", "SI", "qty"):
            content.add(" " * content.ends_in_digit(), style)
            add_argument(style)
            content.add("/" if "frac" in command else " ", style)
            add_argument(style)
        elif command == "sqrt" and not source.startswith("[", tokens.position):
            content.add("√(", style)
            add_argument(style)
            content.add(")", style)
        elif not _add_space(content, command, tokens):
            content.add(_printed(content, command, tokens), style)


def _coloured(style: Style, colour: str) -> Style:
    """Return the style in a colour. Authors align numbers with white digits, which do not show."""
    return style._replace(font=colour) if colour == "white" else style


def _add_space(content: CellBuilder, command: str, tokens: Tokens) -> bool:
    """Append the space or line break that a command makes. Return False if it is another one."""
    if command in ("\\", "newline", "par", "linebreak"):
        tokens.skip_length()
        content.break_line()
    elif command in ("begin", "end"):
        if tokens.argument() in _WITH_ARGUMENT and command == "begin":
            tokens.argument()
        content.add_gap("")
    elif command in ("phantom", "hphantom"):
        tokens.argument()
        content.add_gap("")
    elif command == "hspace":
        width = in_points(tokens.argument())
        if width is None or width >= WIDE_SPACE_POINTS:
            content.add_gap()
        else:
            content.add_unknown_style()
    elif command in _GAPS:
        content.add_gap()
    else:
        return False
    return True


def _printed(content: CellBuilder, command: str, tokens: Tokens) -> str:
    """Return what a command itself prints, and consume the arguments that it does not."""
    if command.startswith("cite") or command in ("ref", "eqref"):
        return f"[{tokens.argument()}]"
    for argument in _UNPRINTED.get(command, ""):
        if argument == "{":
            tokens.argument()
        else:
            tokens.skip_options()
    if command in _UNPRINTED:
        content.add_unknown_style()
    if command in _UNPRINTED or _STYLE.fullmatch(command):
        return _PRINTS.get(command, "")
    if printed := _PRINTS.get(command) or _symbol(command):
        return printed
    content.doubt = f"it uses the command \\{command}, which is not run"
    return f"\\{command} "


def _symbol(command: str) -> str | None:
    """Return the character that pylatexenc gives for a command without arguments, if any."""
    printed = getattr(_symbols().get_macro_spec(command), "simplify_repl", None)
    return printed if isinstance(printed, str) and "%" not in printed else None


@cache
def _symbols() -> Any:
    from pylatexenc.latex2text import get_default_latex_context_db

    return get_default_latex_context_db()
