"""Showing results to a reader. Nothing here computes a statistic.

`labels` names and rounds the columns, `tables` and `leaderboard_layout` choose and mark them, and
`notes` writes what stands under a table. `track_report` gathers all that is said of one track,
with its `answer`, and `my_tests` all that is said of one dataset. `hidden_models` finds what a
selection does not show. `charts` draws, `figures` and `bibliography` make the parts of a paper,
and `html_report` puts everything on one page.
"""
