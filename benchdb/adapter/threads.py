"""Limit the threads of the linear algebra libraries while a costly model runs.

Its matrices are small, so more threads only slow it down. A library whose variable the user has set
is left as it is.
"""

import os
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

THREAD_VARIABLES = {
    "openmp": "OMP_NUM_THREADS",
    "openblas": "OPENBLAS_NUM_THREADS",
    "mkl": "MKL_NUM_THREADS",
}
"""The environment variable that sets each library's number of threads."""


class _SharedLimit:
    """The limit holds for the whole process, so the last thread to leave takes it off."""

    def __init__(self) -> None:
        self._guard, self._users, self._limit = threading.Lock(), 0, ExitStack()

    @contextmanager
    def __call__(self) -> Iterator[None]:
        from threadpoolctl import ThreadpoolController

        with self._guard:
            if not self._users:
                unset = [api for api, name in THREAD_VARIABLES.items() if name not in os.environ]
                libraries = ThreadpoolController().select(internal_api=unset)
                self._limit.enter_context(libraries.limit(limits=1))
            self._users += 1
        try:
            yield
        finally:
            with self._guard:
                self._users -= 1
                if not self._users:
                    self._limit.close()


one_thread = _SharedLimit()
"""A context in which each library uses one thread. The earlier numbers are restored after it."""
