"""Laboratory tests on FRP-strengthened concrete, and how well each model predicts them.

`connect` opens a database and returns a `Bench`, whose methods do what the commands do. The
analyses are in `benchdb.stats`, and the interface for your own models is in `benchdb.adapter`.

Example:
    >>> import benchdb
    >>> with benchdb.connect("lab.sqlite") as bench:
    ...     summary = bench.init()
    ...     answer = bench.track("nsm-shear").verdict
"""

from pathlib import Path

import lazy_loader

from benchdb import _compat
from benchdb._version import __version__ as __version__

# __init__.pyi lists the names. Each is imported on first use, so that commands start quickly.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
_compat.install()

# In a checkout, models/, migrations/, dashboard/ and seed_data/ lie beside this package.
_checkout = Path(__file__).resolve().parent.parent
if (_checkout / "pyproject.toml").is_file() and (_checkout / "seed_data").is_dir():
    __path__.append(str(_checkout))
