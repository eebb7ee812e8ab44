"""The versions that each scoring run records."""

__version__ = "0.3.0"
"""Raise the middle number after each release. The first two releases both said 0.1.0."""

METHODS_VERSION = 4
"""The version of the statistical methods. A report on a past run uses that run's version.

Raise it when a change would alter the figures of a past run, and list the change in
docs/statistics.md.
"""
