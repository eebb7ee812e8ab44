"""Escape Unicode text as LaTeX that compiles without packages, in OT1 or T1 font encoding."""

import re
import unicodedata
from functools import cache
from itertools import groupby

# In these three tables, each entry is a character followed by the name of its LaTeX command.
_GREEK = (
    "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa "
    "λlambda μmu νnu ξxi πpi ϖvarpi ρrho ϱvarrho σsigma ςvarsigma τtau υupsilon φphi ϕphi χchi "
    "ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega "
    "ɛvarepsilon ɣgamma ɸphi ∆Delta"
)
_SIGNS = (
    "≤leq ⩽leq ≦leq ≥geq ⩾geq ≧geq ≪ll ≫gg ≈approx ≃simeq ≅cong ∼sim ≠neq ≡equiv ∝propto ×times "
    "✕times ✗times ·cdot ⋅cdot ∙cdot ∗ast ∘circ ±pm ∓mp √surd ✓surd ✔surd ∞infty ∂partial ∇nabla "
    "∑sum ∏prod ∫int ∈in ∉notin ∩cap ∪cup ⊂subset ⊃supset ⊆subseteq ⊇supseteq ∧wedge ∨vee "
    "∀forall ∃exists ∅emptyset ⌀oslash ⊕oplus ⊗otimes ⊙odot ⊥perp ⟂perp ∥parallel ∣mid ∠angle "
    "→rightarrow ←leftarrow ↑uparrow ↓downarrow ↔leftrightarrow ↕updownarrow ⇒Rightarrow "
    "⇐Leftarrow ⇔Leftrightarrow ↗nearrow ↘searrow ⟨langle ⟩rangle ⌈lceil ⌉rceil ⌊lfloor ⌋rfloor "
    "⋯cdots ℓell ●bullet ○circ △triangle ▽bigtriangledown ◇diamond ★star ⋆star"
)
# LaTeX's own fonts have these only in the encoding T1.
_T1 = (
    "ÐDH ðdh ĐDJ đdj ÞTH þth ŊNG ŋng «guillemotleft »guillemotright ‹guilsinglleft ›guilsinglright "
    '„quotedblbase ‚quotesinglbase "textquotedbl'
)
_REPLACEMENTS = (
    {character: "\\" + character for character in "&%$#_{}"}
    | {entry[0]: f"$\\{entry[1:]}$" for entry in f"{_GREEK} {_SIGNS}".split()}
    | {entry[0]: rf"\UseTextSymbol{{T1}}{{\{entry[1:]}}}" for entry in _T1.split()}
    | dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο‐‑‒―⁄∕∶ʼ、。", "ABEZHIKMNOPTXo---—//:’,.", strict=True))
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "`": r"\textasciigrave{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        # At the start of a row these would be read as options of the line break before it.
        "[": "{[}",
        "*": "{*}",
        "−": "$-$",
        "′": "$'$",
        "‾": "¯",
        "˚": "°",
    }
)
_KNOWN_TO_LATEX = re.compile(r"[ -~¡-¬®-ÿıŁłŒœ–—‘’“”†‡•…‰€™]")
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0305\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0326\u0327",
        "`'^~==u.\"rHvdcc",
        strict=True,
    )
)
_MATH_ACCENTS = {"'": "acute", "^": "hat", "~": "tilde", "=": "bar", ".": "dot", '"': "ddot"}
_OGONEK = "\u0328"
_SCRIPTS = {"<sub>": "textsubscript", "<super>": "textsuperscript"}
_LIGATURE = re.compile(r"([-',])(?=\1)")


def as_latex(text: str) -> str:
    """Return LaTeX source that prints the text.

    A character that pdfLaTeX lacks, such as a Chinese one, prints as its code: [U+6881]. XeLaTeX
    and LuaLaTeX receive the character itself.
    """
    parts = []
    for wrapper, group in groupby(map(_convert, _clusters(text)), key=lambda piece: piece[0]):
        latex = "".join(converted for _, converted in group)
        if wrapper == "lacking":
            points = " ".join(f"U+{ord(character):04X}" for character in latex)
            parts.append(rf"{{\ifdefined\Umathchar {latex}\else[{points}]\fi}}")
        else:
            parts.append(rf"\{wrapper}{{{latex}}}" if wrapper else latex)
    return _LIGATURE.sub(r"\1{}", "".join(parts))


def _clusters(text: str) -> list[str]:
    """Split text into characters, each with the combining accents that follow it."""
    clusters: list[str] = []
    for character in unicodedata.normalize("NFC", text):
        if clusters and unicodedata.combining(character):
            clusters[-1] += character
        else:
            clusters.append(character)
    return clusters


@cache
def _convert(cluster: str) -> tuple[str, str]:
    """Return a wrapper and the LaTeX for one character with its accents.

    The wrapper is "textsubscript", "textsuperscript", "lacking" if pdfLaTeX cannot print the
    character, or "".
    """
    if cluster in _REPLACEMENTS:
        return "", _REPLACEMENTS[cluster]
    form = unicodedata.decomposition(cluster[0]).partition(" ")[0]
    script = _SCRIPTS.get(form, "")
    if _KNOWN_TO_LATEX.fullmatch(cluster) and (not script or cluster in "ªº™"):
        return "", cluster
    if unicodedata.category(cluster[0]) == "Cf" or "\ufe00" <= cluster <= "\ufe0f":  # invisible
        return "", ""
    if (plain := unicodedata.normalize("NFKC", cluster)) != cluster:
        # In brackets, or 1⅓ would become 11/3.
        return script, as_latex(f"({plain})" if form in ("<fraction>", "<circle>") else plain)
    letter, *marks = list(unicodedata.normalize("NFD", cluster))
    if marks and letter.isalpha() and not _convert(letter)[0]:
        return "", _accented(_convert(letter)[1], marks)
    # Escape each separately, so that a stray accent cannot leave a special sign unescaped.
    if len(cluster) > 1:
        return "", "".join(map(as_latex, cluster))
    # No TeX engine prints surrogate, private-use or unassigned code points.
    if unicodedata.category(cluster) in ("Cs", "Co", "Cn"):
        return "", f"{{[}}U+{ord(cluster):04X}]"
    return "lacking", cluster


def _accented(latex: str, marks: list[str]) -> str:
    """Add one accent to a letter. Further marks, as in Vietnamese, and the horn are dropped."""
    if _OGONEK in marks and latex.isalpha():
        return rf"\UseTextAccent{{T1}}{{\k}}{{{latex}}}"
    accent = next(filter(None, map(_ACCENTS.get, marks)), "")
    if latex.startswith("$"):
        command = _MATH_ACCENTS.get(accent)
        return rf"$\{command}{{{latex[1:-1]}}}$" if command else latex
    return rf"\{accent}{{{latex}}}" if accent else latex
