"""Score models on the stored tests, computing only what is missing or stale.

`run.score` is the entry point. The modules act in this order:

1. `registry` loads the models and gives each a fingerprint.
2. `lock` admits one run at a time, and `history` records the run.
3. `plan` decides what to compute, using `freshness` and `pending`.
4. `scorer` computes it, in this process or in `workers`; `learning` cross-validates learners.
5. `work` stores each model's predictions.
6. `costly_queue` then computes the costly models, and `costly_progress` says how far they are.

`submissions`, with `submission_reader` and `unmatched`, stores predictions made outside benchdb.
"""
