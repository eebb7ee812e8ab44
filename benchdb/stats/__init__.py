"""Statistics of test/prediction ratios. Each analysis takes the `Sample` of a `Selection`."""

import lazy_loader

# __init__.pyi lists the names. Each is imported on first use, so that commands start quickly.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
