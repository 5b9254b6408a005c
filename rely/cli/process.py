"""Settings for a process that does nothing but run the command."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager

_THREAD_SETTINGS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")


@contextmanager
def starting_up() -> Iterator[None]:
    """Encloses the imports.

    They make nothing that the garbage collector could free, and searching it costs a tenth of a short run.
    The linear-algebra libraries get one thread unless the user chose: rely has threads of its own, and
    theirs make small matrices many times slower on a busy machine. Solvers see the environment unchanged.
    """
    pinned = () if any(name in os.environ for name in _THREAD_SETTINGS) else _THREAD_SETTINGS
    os.environ.update(dict.fromkeys(pinned, "1"))
    gc.disable()
    try:
        yield
    finally:
        for name in pinned:
            del os.environ[name]
        gc.freeze()
        gc.enable()
