"""Work on tracks: saving one, which tests would join one, and how robust its leader is.

The definition of a track is in `benchdb.stats.selection.track`, and what is said about it is in
`benchdb.reporting.track_report`.
"""
