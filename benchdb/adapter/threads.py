"""Limit the threads of the linear algebra libraries while a costly model runs.

Its matrices are small, so more threads only slow it down. A library whose variable the user has set
is left as it is.
"""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

THREAD_VARIABLES = {
    "openmp": "OMP_NUM_THREADS",
    "openblas": "OPENBLAS_NUM_THREADS",
    "mkl": "MKL_NUM_THREADS",
}
"""The environment variable that sets each library's number of threads."""

_limiting = threading.Lock()


@contextmanager
def one_thread() -> Iterator[None]:
    """Let each library use one thread inside the block, and restore its number afterwards."""
    # The limit holds for the whole process. If two threads set it, the second would restore 1.
    if not _limiting.acquire(blocking=False):
        yield
        return
    try:
        # Only a loaded library can be limited, and SciPy brings an OpenBLAS of its own.
        import scipy.linalg  # noqa: F401
        from threadpoolctl import ThreadpoolController

        unset = [api for api, name in THREAD_VARIABLES.items() if name not in os.environ]
        with ThreadpoolController().select(internal_api=unset).limit(limits=1):
            yield
    finally:
        _limiting.release()
