"""Duplicate detection (record linkage): find the rows that are copies of one laboratory test.

The linkage is deterministic: it uses rules and tolerances, not a fitted model. The steps are:

1. `similarity.py` prepares the columns, and puts rows of similar size into blocks (blocking).
2. `matching.py` picks candidate pairs in each block (sorted neighbourhood) and applies the rules.
3. `series.py` drops the pairs that match by chance, where tests around them have other results.
4. `converted.py` adds the copies whose values a compiler converted, such as cube strengths.
5. `groups.py` joins the pairs into groups (union-find), and chooses the copy that counts.
6. `disagreement.py` reports where the copies of a test differ.

`names.py`, `rounding.py` and `files.py` compare names, numbers and origins for these steps.
"""
