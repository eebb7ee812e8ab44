"""Every command that prints a table writes it to a file in the same way."""

import csv
import io
import json
import shutil

import openpyxl
import pandas as pd
import pytest
import typer

from benchdb import Bench, connect
from benchdb.cli import app
from benchdb.cli.analysis_output import Output

MODEL = "bianco2006-pm"
ARGUMENTS = {
    **dict.fromkeys(("trend", "scatter", "worst", "modes", "ratios", "factors"), MODEL),
    **dict.fromkeys(("report", "rank", "export", "folds"), "--kind shear"),
    **dict.fromkeys(("models verify", "models check"), MODEL),
    "calibrate": "nanni2004-shear --parameter bond_strength_mpa",
    "compare": f"{MODEL} bianco2006-dm",
    "corrections apply": "ours.json --dry-run",
    "design": "--width 400 --height 250 --depth 200 --steel-area 942.5 --bar-diameter 20 --fck 30 "
    "--span 4000 --line-load 48 --frp-modulus 150 --frp-strength 2500",
    "explain": f"{MODEL} 2S_5LV",
    "fetch": "--list",
    "forecast": f"beams.csv --kind shear --model {MODEL}",
    "ingest": "beams.csv --kind shear --dataset made-up --dry-run",
    "predict": f"{MODEL} beams.csv",
    "runs diff": "1 2",
    "runs show": "1",
    "studies show": "Made-up",
    "tracks checks": "nsm-shear",
    "training": "benchdb-eb-bond",
}
FORMATS = {".csv": "csv", ".json": "json", ".md": "markdown", ".tex": "latex", ".txt": "table"}
FORMULA = "=1+1"


def table_commands(group, prefix=""):
    """Yield the name and the options by flag of each command that has --format."""
    for name, command in getattr(group, "commands", {}).items():
        options = {flag: item for item in command.params for flag in item.opts}
        if "--format" in options:
            yield prefix + name, options
        yield from table_commands(command, f"{prefix}{name} ")


COMMANDS = dict(table_commands(typer.main.get_command(app)))
del COMMANDS["extract"]  # Its --output names a folder, for the paper's own tables.


@pytest.fixture(scope="module")
def lab(bundled_file, tmp_path_factory):
    """A folder with a database that has two runs and some edits, and the files to read."""
    folder = tmp_path_factory.mktemp("lab")
    with connect(shutil.copy(bundled_file, folder / "benchdb.sqlite")) as bench:
        beams = bench.export("shear").head(3).filter(regex="^(?!dataset|left_out)")
        beams.assign(study="Made-up").to_csv(folder / "beams.csv", index=False)
        bench.split_study("Barros and Dias 2006", specimens=["B10_VL"], name="Made-up")
        bench.exclude("2S_3LV", FORMULA)
        bench.export_corrections(folder / "ours.json")
        bench.score()
    return folder


@pytest.fixture
def run(cli, lab, tmp_path):
    shutil.copytree(lab, tmp_path, dirs_exist_ok=True)
    return lambda name, *more: cli(*name.split(), *ARGUMENTS.get(name, "").split(), *more)


def test_the_option_has_one_help_text():
    assert {"flags", "runs diff", "report", "export", "explain"} < set(COMMANDS)
    [text] = {options["--output"].help for options in COMMANDS.values()}
    assert [suffix for suffix in [*FORMATS, ".xlsx"] if suffix not in text] == []


@pytest.mark.parametrize("name", COMMANDS)
def test_another_suffix_is_refused_before_any_work(cli, tmp_path, name):
    ran = cli(*name.split(), *ARGUMENTS.get(name, "").split(), "--output", "out.doc")
    message = "Error: out.doc: end the name in one of .csv, .tsv, .json, .xlsx, .md, .tex, .txt.\n"
    assert (ran.code, ran.err, list(tmp_path.iterdir())) == (2, message, [])


@pytest.mark.slow
@pytest.mark.parametrize("name", COMMANDS)
def test_each_file_holds_what_its_format_prints(run, tmp_path, name):
    for suffix, style in FORMATS.items():
        ran = run(name, "--output", f"out{suffix}")
        assert (ran.code, ran.out.strip()) == (0, ""), ran.err
        assert f"Wrote out{suffix}." in ran.err
        written = (tmp_path / f"out{suffix}").read_text("utf-8-sig")
        style = "text" if (name, style) == ("explain", "table") else style
        printed = run(name, "--format", style).out
        if suffix in (".csv", ".json"):
            assert written == printed
        elif name != "calibrate":  # It prints two tables for reading, and joins them in a file.
            assert written and printed.startswith(written)
    json.loads((tmp_path / "out.json").read_text("utf-8"))

    assert run(name, "--output", "out.xlsx").code == 0
    header, *rows = csv.reader(io.StringIO((tmp_path / "out.csv").read_text("utf-8-sig")))
    first, *cells = openpyxl.load_workbook(tmp_path / "out.xlsx").worksheets[0].values
    assert list(first) == header
    for row, in_workbook in zip(rows, cells, strict=True):
        for text, cell in zip(row, in_workbook, strict=True):
            if type(cell) in (int, float):
                assert float(text) == cell
            else:
                assert text.lstrip("'") == ("" if cell is None else str(cell).lstrip("'"))


def test_a_users_text_is_no_formula_in_a_workbook(cli, bundled, tmp_path):
    Bench(bundled).exclude("2S_3LV", FORMULA)
    cli("--db", bundled.url, "exclusions", "--output", "out.xlsx")
    [row] = openpyxl.load_workbook(tmp_path / "out.xlsx").active.iter_rows(min_row=2)
    assert [cell.data_type for cell in row if cell.value == FORMULA] == ["s"]


def test_a_failed_command_leaves_the_file_as_it_was(cli, bundled, tmp_path):
    (tmp_path / "out.xlsx").write_text("earlier")
    assert cli("--db", bundled.url, "runs", "show", "99", "--output", "out.xlsx").code == 1
    assert (tmp_path / "out.xlsx").read_text() == "earlier"
    assert cli("--db", bundled.url, "datasets").out.startswith("dataset")


def test_output_writes_its_file_outside_a_command_too(tmp_path):
    Output(output=tmp_path / "out.csv").show(pd.DataFrame({"n": [1, 2]}), ["n"])
    assert (tmp_path / "out.csv").read_text() == "n\n1\n2\n"


@pytest.mark.parametrize(
    "command", ["ingest {} --kind bond --dataset lab --dry-run", "predict lu2005-bond {}"]
)
def test_the_input_is_never_overwritten(cli, bundled, tmp_path, command):
    assert cli("--db", bundled.url, "export", "--kind=bond", "--output=mine.xlsx").code == 0
    before = (tmp_path / "mine.xlsx").read_bytes()
    ran = cli(*command.format("mine.xlsx").split(), "--output", tmp_path / "mine.xlsx")
    assert ran.code == 2 and "is this command's input" in ran.err
    assert (tmp_path / "mine.xlsx").read_bytes() == before
