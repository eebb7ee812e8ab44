"""Blank cells that a printed rule separates from the value above them."""

from benchdb.ingest.documents.table import Cell


class BlankUnderRule(Cell):
    """A blank cell with a rule between it and the nearest text above. It is never filled down."""

    __slots__ = ()
