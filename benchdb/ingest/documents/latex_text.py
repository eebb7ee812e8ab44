"""Convert LaTeX source to the text that it would print.

The source is parsed, never executed. An unknown command marks its cell as doubtful.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from typing import Any

from benchdb.ingest.documents.cells import CellBuilder
from benchdb.ingest.documents.limits import DocumentError

_TOKEN = re.compile(r"\\[a-zA-Z]+\*?\s*|\\.|---?|[^\\]", re.DOTALL)
_MAX_DEPTH = 40
_LEVELS = {"^": 1, "_": -1, "textsuperscript": 1, "tnote": 1, "textsubscript": -1}
_LIGATURES = {"~": " ", "&": " ", "--": "–", "---": "—"}
_PRINTS = {
    **dict.fromkeys([",", ";", ":", " ", "\n", "quad", "qquad", "enspace"], " "),
    **{"prime": "′", "circ": "°", "degree": "°", "percent": "%"},
    **{"dag": "†", "ddag": "‡", "ast": "*", "permil": "‰", "diameter": "⌀", "per": "/"},
    **{"kilo": "k", "mega": "M", "giga": "G", "milli": "m", "centi": "c", "squared": "²"},
    **{"newton": "N", "pascal": "Pa", "metre": "m", "meter": "m", "footnotemark": "*"},
}
_STYLE = re.compile(
    r"[$!/-]|(?:text|math)(?:bf|it|rm|sf|tt|sc|sl|up|normal|cal)?|(?:bf|md)series|(?:it|sc|up)shape"
    r"|bf|it|rm|em|emph|bm|boldmath|boldsymbol|underline|mbox|ensuremath|num|si|unit|tablenum"
    r"|centering|ragged(?:left|right)|arraybackslash|tiny|(?:script|footnote|normal)size|small"
    r"|large|left|right|displaystyle|strut|hfill?|relax|protect|noindent|xspace|makecell|thead"
    r"|shortstack|[rl]lap|operatorname|upshape"
)
_UNPRINTED_ARGUMENTS = {
    **dict.fromkeys(["phantom", "hphantom", "vphantom", "hspace", "vspace", "label", "end"], 1),
    **dict.fromkeys(["color", "textcolor", "cellcolor", "rowcolor", "rotatebox", "raisebox"], 1),
    **{"parbox": 1, "makebox": 0, "rule": 2, "begin": 2},
}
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
        self.skip_options()
        first = next((token for token in self if not token.isspace()), "")
        return self._until("}") if first == "{" else first

    def skip_options(self, brackets: str = "[]") -> None:
        """Consume any optional arguments that are enclosed in this pair of brackets."""
        while self.source.startswith(brackets[0], self.position):
            self.position += 1
            self._until(brackets[1])

    def rest(self) -> str:
        """Return the source that has not been consumed."""
        return self.source[self.position :]

    def _until(self, closing: str) -> str:
        """Consume and return the source up to ``closing``, ignoring it inside nested braces."""
        start, depth = self.position, 0
        for token in self:
            if token == closing and depth == 0:
                return self.source[start : self.position - 1]
            depth += (token == "{") - (token == "}")
        return self.source[start:]


def command_of(token: str) -> str:
    r"""Return the name of a command ("hspace" for ``\hspace*``), or "" for any other token."""
    return (token[1:].rstrip("* \t\r\n") or token[1:2]) if token[0] == "\\" else ""


def add_latex(content: CellBuilder, source: str, level: int = 0, depth: int = 0) -> None:
    """Append the text that LaTeX source would print.

    Args:
        content: The cell being built. An unknown command sets its ``doubt``.
        source: Text-mode or maths-mode LaTeX.
        level: 0 on the baseline, 1 in a superscript, -1 in a subscript.
        depth: The current nesting depth, which limits recursion.
    """
    if depth > _MAX_DEPTH:
        raise DocumentError("Its LaTeX is nested too deeply.")
    tokens = Tokens(source)

    def add_argument(shift: int = 0) -> None:
        add_latex(content, tokens.argument(), level or shift, depth + 1)

    for token in tokens:
        command = command_of(token)
        name = command or token
        if command in _ACCENTS:
            letter = tokens.argument().lstrip("\\")
            content.add(unicodedata.normalize("NFC", letter + _ACCENTS[command]), level)
        elif command in ("_", "&", "%", "#", "$", "{", "}"):
            content.add(command, level)
        elif name in _LEVELS:
            add_argument(_LEVELS[name])
        elif not command:
            content.add(_LIGATURES.get(token, token.strip("{}$")), level)
        elif command in ("\\", "newline", "par", "linebreak"):
            content.break_line()
        elif command in ("frac", "tfrac", "dfrac", "nicefrac", "SI", "qty"):
            content.add(" " * content.ends_in_digit(), level)
            add_argument()
            content.add("/" if "frac" in command else " ", level)
            add_argument()
        elif command.startswith("cite") or command in ("ref", "eqref"):
            content.add(f"[{tokens.argument()}]", level)
        elif command == "footnote":
            tokens.argument()
            content.add("*", level)
        elif command in _UNPRINTED_ARGUMENTS:
            for _ in range(_UNPRINTED_ARGUMENTS[command]):
                tokens.argument()
            tokens.skip_options()
        elif command == "footnotemark" or _STYLE.fullmatch(command):
            content.add(_PRINTS.get(command), level)
            if command in ("footnotemark", "makecell", "thead", "shortstack", "num"):
                tokens.skip_options()
        elif printed := _PRINTS.get(command) or _symbol(command):
            content.add(printed, level)
        else:
            content.add(f"\\{command} ", level)
            content.doubt = f"it uses the command \\{command}, which is not run"


def _symbol(command: str) -> str | None:
    """Return the character that pylatexenc gives for a command without arguments, if any."""
    printed = getattr(_symbols().get_macro_spec(command), "simplify_repl", None)
    return printed if isinstance(printed, str) and "%" not in printed else None


@cache
def _symbols() -> Any:
    from pylatexenc.latex2text import get_default_latex_context_db

    return get_default_latex_context_db()
