"""Rescoring on a schedule, and the inbox of files that each tick takes in."""
