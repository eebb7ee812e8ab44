"""Whatever users type comes out of the LaTeX export as text that compiles."""

import shutil
import subprocess

import pandas as pd
import pytest

from benchdb._util.table_text import latex_text, render

SPELLINGS = {
    "Γζ": r"$\Gamma$$\zeta$",
    "Α1 µ 𝜀": r"A1 µ $\varepsilon$",
    "f₁₂ mm⁻²": r"f\textsubscript{12} mm\textsuperscript{$-$2}",
    "εₘₐₓ": r"$\varepsilon$\textsubscript{max}",
    "⌀8 ≤ 20 ℃": r"$\oslash$8 $\leq$ 20 °C",
    "Nguyễn, Erdoğan": r"Nguy\^{e}n, Erdo\u{g}an",
    "1⅓ 28①": "1(1/3) 28(1)",
    "Mu\u0308ller\u200b": "Müller",
    "B--1（％）": r"B-{}-1(\%)",
    "梁A": r"{\ifdefined\Umathchar 梁\else[U+6881]\fi}A",
}


@pytest.mark.parametrize(("text", "latex"), SPELLINGS.items())
def test_spellings(text, latex):
    assert latex_text(text) == latex


def test_every_greek_letter_and_script_has_a_spelling():
    letters = [*range(0x391, 0x3A2), *range(0x3A3, 0x3CF), *range(0x2074, 0x208F), 0x2070, 0x1D62]
    assert all(latex_text(chr(point)).isascii() for point in letters)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("encoding", ["OT1", "T1"])
def test_every_character_compiles(tmp_path, encoding):
    blocks = [range(0x530), range(0x1D00, 0x2800), range(0x3000, 0x3400), range(0xFB00, 0xFB07)]
    blocks += [range(0xFE00, 0xFE70), range(0xFF00, 0x10000), range(0x1D6A8, 0x1D800)]
    every = "".join(chr(point) for block in blocks for point in block) + "😀\ue000"
    names = [*SPELLINGS, "[a]", "*b", r"\input{x}", "%\u0301 {\u0338 \\\u0303 ε\u0304 ²\u0301"]
    names += [every[start : start + 8] for start in range(0, len(every), 8)]
    tables = [
        render(pd.DataFrame({"ζ₁": names[start : start + 40]}), "latex", notes=["Γ"])
        for start in range(0, len(names), 40)
    ]
    preamble = rf"\documentclass{{article}}\usepackage[{encoding}]{{fontenc}}"
    document = [preamble, r"\usepackage{booktabs}\begin{document}", *tables, r"\end{document}"]
    (tmp_path / "all.tex").write_text("\n".join(document), "utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    assert ran.returncode == 0, ran.stdout[-600:]
    assert b"Missing character" not in (tmp_path / "all.log").read_bytes()
