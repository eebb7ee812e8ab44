"""Incremental scoring, and the history of its runs."""
