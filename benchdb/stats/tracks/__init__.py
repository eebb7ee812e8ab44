"""Tracks: one question on one set of tests, and what the tests say to it."""
