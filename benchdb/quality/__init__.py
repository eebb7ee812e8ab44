"""Data quality: screening rules, duplicate detection, grouping into studies, and user corrections.

Every edit of the tests ends with a screening (`screening.py`), which acts in this order:

1. Rules flag suspect or impossible rows: `result_rules.py` (with the formulas in
   `physical_bounds.py`), `input_rules.py` and `consistency_rules.py`. `flags.py` defines a flag.
2. `duplicates/` finds the rows that are copies of one test, and chooses the copy that counts.
3. `studies/` groups the tests into studies. A study is the tests of one test programme.

A user can overrule the screening. `exclusions.py` excludes and restores specimens, and `curation/`
corrects values and merges or splits studies. `inclusion.py` combines all this to say which tests
count in statistics, and `review.py` lists it in tables.
"""
