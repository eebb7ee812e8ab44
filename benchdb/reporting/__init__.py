"""Showing results to a reader. Nothing here computes a statistic.

`labels` names and rounds the columns, `tables` and `leaderboard_layout` choose and mark them, and
`notes` writes what stands under a table. `track_report` gathers all that is said of one track,
with its `answer`. `charts` draws the figures, and `html_report` puts everything on one page.
"""
