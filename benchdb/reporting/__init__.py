"""The library's tables, laid out for a reader or written for a program."""
