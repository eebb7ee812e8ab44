"""Word the file reader's problems and notices for the upload page."""

import re

from benchdb.ingest.problems import Message

from .. import text

HOW, COLUMNS, SHEET, DATASET = "How the file is read", "Columns to map", "Sheet", "Dataset"
_CONTROLS = {
    "columns": COLUMNS,
    "units": COLUMNS,
    "constants": "Column to fill",
    "values": "Column to fill",
    "sheet": SHEET,
    "dataset": DATASET,
    "kind": "Kind of test",
    "tables": "Tables",
}
"""The control that sets each attribute of `ReadOptions`. All others are under `HOW`."""

_QUOTED = re.compile(r"""((?<!\w)(?:'[^']*'|"[^"]*"))""")


def in_page_words(said: str | Exception) -> str:
    """Return the cause of a message, followed by the controls of this page that can help."""
    message = Message.of(said)
    cause = _with_labels(message.cause).replace("a column, or a shared value", "fill it in")
    if not message.options:
        return cause
    controls = dict.fromkeys(f"“{_CONTROLS.get(option, HOW)}”" for option in message.options)
    return f"{cause} {'see' if cause.endswith(':') else 'See'} {' or '.join(controls)}."


def _with_labels(cause: str) -> str:
    """Replace field names by their labels. Quoted text comes from the file, and is left alone."""
    parts = _QUOTED.split(cause)
    return "".join(part if place % 2 else text.plain(part) for place, part in enumerate(parts))
