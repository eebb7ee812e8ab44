"""What the tests of a track show, how robust that is, and which tests would join a track.

The definition of a track is in `benchdb.stats.selection.track`, and its findings are put into
words in `benchdb.reporting.answer`.
"""
