"""Bringing tests in from files and DataFrames, and taking them out again."""
