"""The Python API. The commands and the dashboard call it, so a script can do all that they do.

Start in `bench`: it has the class `Bench`, with one method for each task. The other modules hold
the work that combines several lower packages. In the order of a typical project:

- `papers`, `import_preview`, `data` and `specimen_export` bring tests in and out.
- `curation` finds and corrects specimens, and exchanges corrections.
- `models` and `learners` load, verify and train models.
- `prediction`, `explanation`, `what_if`, `forecast` and `design` apply a model to single cases.
- `figures` draws a figure by its name.
- `serving` starts the dashboard.
"""
