"""Selecting the tests of a comparison, and each model's ratios on them.

`scores` reads one kind of test and its predictions from the database. `selection` describes a
subset, and `track` gives a subset a name. `apply` applies a selection in memory, with `filters`
and `rules`, and adds a track's `baselines`. The result is a `sample`, which every analysis takes.
"""
