"""Sources of test data: public compilations that are downloaded on request, and the bundled tests.

`fetching.py` imports a public compilation in these steps:

1. `catalogue.py` gives its address, pinned commit, checksum and credit.
2. `download.py` gets the file and verifies the checksum.
3. Its reader converts it to benchdb's columns, using `compilation.py`. The readers are
   `li_bond.py`, `njfu_flexure.py`, `salahat_cover.py`, `yang_flexure.py` and `yang_shear.py`.
4. The ordinary ingest stores the rows, and `reports.py` says what happened to each.

`bundled.py` and `published.py` load the tests and the printed statistics in ``seed_data/``.
"""
