"""Manual curation: correct values, mark tests as checked, merge or split studies, and share this.

- `corrections.py` and `study_groups.py` make the edits. Each edit is one numbered change.
- `stored.py` reads the corrections, and `reimport.py` keeps them when a file is imported again.
- `derived.py` is the interface to the formulas that recompute values derived from corrected ones.
- `undo.py` lists the edits, and undoes any change.
- `exchange_export.py` collects the edits for another laboratory, `exchange_file.py` writes and
  reads the JSON file, and `exchange_import.py` applies it, with `exchange_proposals.py`,
  `exchange_corrections.py` and `exchange_studies.py`.
- `retractions.py` finds the decisions that were taken back, and those that came from a file.
- `records.py` and `values.py` hold the helpers that these modules share.
"""
