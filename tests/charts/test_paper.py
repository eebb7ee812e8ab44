"""A paper's tables and references: they compile, fit two columns, and invent nothing."""

import re
import shutil
import subprocess
from dataclasses import replace

import pandas as pd
import pypdfium2
import pytest

from benchdb import Bench
from benchdb._util.table_text import render
from benchdb.reporting.bibliography import references
from benchdb.scoring.registry.loading import load_registry
from benchdb.sources.bundled import BUNDLED
from tests.dashboard.visit import made_up_beams

PM = "bianco2006-pm"
ODD = "Made-up } @book{x, 50% & _#"
needs_latex = pytest.mark.skipif(not shutil.which("bibtex"), reason="needs pdflatex and bibtex")

PAGE = r"""\documentclass[twocolumn]{article}
\usepackage{booktabs,graphicx}
\setlength\textwidth{190mm}\setlength\columnsep{10mm}\setlength\oddsidemargin{-12mm}
\begin{document}
\input{track}\input{mine}\input{narrow}
Tables~\ref{tab:report-nsm-shear} and~\ref{tab:report-lab} use \cite{bianco2006}.
\begin{figure}\includegraphics{scatter}\caption{Made-up beams.}\end{figure}
\begin{table}\input{narrow}\caption{A float of my own.}\end{table}
\nocite{*}\bibliographystyle{plain}\bibliography{benchdb}
\end{document}
"""


def compiled(folder, *programs):
    for program in programs:
        options = ["-halt-on-error", "-interaction=nonstopmode"] * (program == "pdflatex")
        ran = subprocess.run(
            [program, *options, "page"], cwd=folder, capture_output=True, check=False
        )
        assert ran.returncode == 0, ran.stdout[-800:]
    pages = pypdfium2.PdfDocument(folder / "page.pdf")
    text = " ".join(" ".join(page.get_textpage().get_text_range() for page in pages).split())
    return text, (folder / "page.log").read_text("latin-1")


@pytest.mark.slow
@needs_latex
def test_a_two_column_page_compiles_with_a_figure_tables_and_references(bundled, cli, tmp_path):
    bench = Bench(bundled)
    bench.ingest(made_up_beams(6), kind="shear", dataset="lab")
    bench.add_model(replace(bench.registry.get(PM), id="odd", title=ODD, citation=ODD))
    bench.score(kind="shear")
    for line in (
        "report --track nsm-shear --output track.tex",
        "report --highlight lab --output mine.tex",
        f"scatter {PM} --column model --column n --output narrow.tex",
        f"figure scatter --highlight lab --model {PM} --width 90 --output scatter.pdf",
        "cite --highlight lab --output benchdb.bib",
    ):
        assert cli("--db", bundled.url, *line.split()).code == 0
    (tmp_path / "page.tex").write_text(PAGE)

    text, log = compiled(tmp_path, "pdflatex", "bibtex", "pdflatex", "pdflatex")

    assert not re.search("Overfull|undefined|multiply.defined|Float too large", log)
    assert "Tables 1 and 2 use [" in text and "Table 4: A float of my own" in text
    assert "Table 5" not in text
    assert "on the track “NSM shear” (32 tests)" in text and "Predicted V" in text
    assert "University of Minho, 2006" in text and "@book" in text
    assert r"\begin{table*}" in (tmp_path / "track.tex").read_text("utf-8")
    assert r"\begin{table}" in (tmp_path / "narrow.tex").read_text("utf-8")


@pytest.mark.slow
@needs_latex
def test_a_float_holds_any_text_and_fits_a_narrow_page(tmp_path):
    table = pd.DataFrame({"[a] ζ": [ODD, "*b"], "n": [1, 2], "Why": ["long words " * 12, "[c]"]})
    whole = render(table, "latex", caption=ODD, label=f"tab:{ODD}", notes=[ODD, ""])
    page = r"\documentclass{article}\usepackage{booktabs}\begin{document}" + whole
    page += r"\end{document}"
    (tmp_path / "page.tex").write_text(page, "utf-8")
    text, log = compiled(tmp_path, "pdflatex")
    assert text.count("@book") == 3 and "Overfull" not in log


def words(text):
    return set(re.findall(r"\w+", text.lower()))


def test_a_reference_holds_only_what_the_citations_state():
    citations = [model.citation for model in load_registry().models.values()]
    citations += [data.origin for data in BUNDLED]
    for key, work in references().items():
        stated = " ".join(c for c in citations if any(text in c for text in work["cited_as"]))
        fields = (value for name, value in work.items() if name not in ("cited_as", "type"))
        assert words(" ".join(fields)) - {"and", "others"} <= words(stated), key
    starts = (*(text for work in references().values() for text in work["cited_as"]), "benchdb's")
    assert [citation for citation in citations if not citation.startswith(starts)] == []


def test_each_work_that_is_used_is_cited_once(bundled):
    bench = Bench(bundled)

    def keys(**selection):
        return re.findall(r"^@\w+\{(.*),", bench.bibtex(bench.sample(**selection)), re.MULTILINE)

    assert keys(track="nsm-shear", models=[PM, "bianco2006-dm"]) == ["bianco2006"]
    assert keys(track="nsm-shear", models=["nanni2004-shear"]) == ["nanni2004", "bianco2006"]
    assert "aci2017" not in keys(track="nsm-shear")

    citation = "Made-up (2030), which extends Chen and Teng (2001)"
    bench.add_model(replace(bench.registry.get(PM), id="mine", citation=citation))
    bench.score(models=["mine"])
    assert keys(kind="shear", models=["mine"]) == ["model:mine", "chenteng2001", "bianco2006"]
