"""Group tests into studies. A study is the tests of one test programme.

Tests of one study are not independent, so resampling and cross-validation keep them together. The
"stated study" is the name that a file gives. The study found here is in the column ``programme``.

1. `inferred_series.py` infers series for the rows that have no stated study.
2. `name_matching.py` finds the stated studies that are different names for one study.
3. `grouping.py` calls both, then applies the user's merges and splits and the duplicate groups.
"""
