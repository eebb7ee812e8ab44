"""A message keeps its cause apart from the command line's remedy. All files are made up."""

import ast
import copy
import pickle
import re
from dataclasses import fields
from pathlib import Path

import pytest

import benchdb.ingest.pipeline
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.problems import REPEATED_SPECIMEN, Message, Problem, describe
from benchdb.ingest.reading import inspect_tests
from tests.ingest.samples import BAD_FILES

FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]+")


def messages(read, kind, content, options):
    reading = inspect_tests(read.file(content), kind=kind, options=ReadOptions(**options))
    return [Message.of(text) for text in (*describe(reading.problems), *reading.notices)]


@pytest.mark.parametrize(("kind", "content", "options"), BAD_FILES)
def test_no_cause_names_a_flag(read, kind, content, options):
    found = messages(read, kind, content, options)
    assert any(FLAG.search(message) for message in found)
    for message in found:
        assert not FLAG.search(message.cause)
        assert set(message.options) <= {option.name for option in fields(ReadOptions)}


def test_the_bad_files_meet_every_flag_that_the_reader_names(read):
    sources = Path(benchdb.ingest.pipeline.__file__).parent.rglob("*.py")
    nodes = [node for file in sources for node in ast.walk(ast.parse(file.read_text("utf-8")))]
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    texts = (n.value for n in nodes if isinstance(n, ast.Constant) and n not in docstrings)
    named = {flag for text in texts if isinstance(text, str) for flag in FLAG.findall(text)}
    said = (message for case in BAD_FILES for message in messages(read, *case))
    met = {flag for message in said for flag in FLAG.findall(message)}
    # These need a workbook and a PDF; see the tests of the upload page and of symbols.
    assert named - met == {"--sheet", "--symbol"}


def test_the_parts_survive_a_prefix_a_copy_and_a_pickle():
    message = Message("it is odd.", "Use --unit.", "units", code="odd").prefixed("row 2: ")
    for same in (message, copy.deepcopy(message), pickle.loads(pickle.dumps(message))):
        assert same == "row 2: it is odd. Use --unit."
        assert (same.cause, same.options, same.code) == ("row 2: it is odd.", ("units",), "odd")
    assert Problem(message) == Problem("row 2: it is odd. Use --unit.")


def test_a_repeated_specimen_is_known_by_its_code_and_not_by_its_words(read):
    refusal = read.refusal("specimen,load_kn\nA,1\nB,9 stands in rows 2\nA,2\n")
    codes = [Message.of(problem.message).code for problem in refusal.problems]
    assert codes == [REPEATED_SPECIMEN, "", REPEATED_SPECIMEN]
