"""Any text as LaTeX that compiles, with no package and in either of the usual font encodings."""

import re
import unicodedata
from functools import cache
from itertools import groupby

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
_SPELT = (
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
    """What pdfLaTeX lacks, such as Chinese, shows as [U+6881]. XeLaTeX and LuaLaTeX get it."""
    parts = []
    for way, run in groupby(map(_set, _clusters(text)), key=lambda piece: piece[0]):
        latex = "".join(spelt for _, spelt in run)
        if way == "lacking":
            points = " ".join(f"U+{ord(character):04X}" for character in latex)
            parts.append(rf"{{\ifdefined\Umathchar {latex}\else[{points}]\fi}}")
        else:
            parts.append(rf"\{way}{{{latex}}}" if way else latex)
    return _LIGATURE.sub(r"\1{}", "".join(parts))


def _clusters(text: str) -> list[str]:
    """Each character with the accents that follow it."""
    clusters: list[str] = []
    for character in unicodedata.normalize("NFC", text):
        if clusters and unicodedata.combining(character):
            clusters[-1] += character
        else:
            clusters.append(character)
    return clusters


@cache
def _set(cluster: str) -> tuple[str, str]:
    """The command that its run goes in, if any, or "lacking"; and its LaTeX."""
    if cluster in _SPELT:
        return "", _SPELT[cluster]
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
    if marks and letter.isalpha() and not _set(letter)[0]:
        return "", _accented(_set(letter)[1], marks)
    if len(cluster) > 1:  # a stray accent must not hide a sign from its escape
        return "", "".join(map(as_latex, cluster))
    if unicodedata.category(cluster) in ("Cs", "Co", "Cn"):  # no engine has these
        return "", f"{{[}}U+{ord(cluster):04X}]"
    return "lacking", cluster


def _accented(latex: str, marks: list[str]) -> str:
    """LaTeX sets one accent on a letter, so Vietnamese loses its second, and its horn."""
    if _OGONEK in marks and latex.isalpha():
        return rf"\UseTextAccent{{T1}}{{\k}}{{{latex}}}"
    accent = next(filter(None, map(_ACCENTS.get, marks)), "")
    if latex.startswith("$"):
        command = _MATH_ACCENTS.get(accent)
        return rf"$\{command}{{{latex[1:-1]}}}$" if command else latex
    return rf"\{accent}{{{latex}}}" if accent else latex
