"""Statistics of the ratios of measured to predicted resistance.

A `Selection` says which tests to use, and `select` applies it to give a `Sample`. Every analysis
takes a sample and returns a DataFrame:

- `leaderboard` computes the statistics that ``metrics.py`` declares, and ranks the models.
- `intervals` and `compare` say how certain a figure, or a difference between two models, is.
- `trends`, `scatter_split`, `most_unsafe` and `mode_table` show where a model fails.
- ``highlight.py`` sets one dataset beside the rest of a sample.
- `design_factors` and `calibrate` derive resistance factors and refit parameters.

The tests of one study are not independent, so resampling and cross-validation go by study.
"""

import lazy_loader

# __init__.pyi lists the names. Each is imported on first use, so that commands start quickly.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
