"""Manual curation: correct values, mark tests as checked, merge or split studies, and share this.

- `corrections.py` and `study_groups.py` make the edits. Each edit is one numbered change.
- `undo.py` lists the edits and undoes them.
- `exchange_export.py` collects the edits for another laboratory, `exchange_file.py` writes and
  reads the JSON file, and `exchange_import.py` applies it.
- `records.py` and `values.py` hold the helpers that these modules share.
"""
