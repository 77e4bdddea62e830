"""Can the job reach the workers of a `concurrent.futures.Executor`, and its errors come back?"""

from __future__ import annotations

import os
import pickle
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from typing import Any, Callable

from .._errors import SimulationError

_CANNOT_PICKLE = (
    "the function cannot be pickled, so it cannot be sent to other processes ({}). Define it with "
    "def at the top level of a module, not as a lambda or inside another function "
    "(functools.partial can bind its arguments), or use a ThreadPoolExecutor"
)
_CANNOT_LOAD = (
    "the workers cannot load the function ({}), as happens with one typed at a prompt or in a "
    "notebook. Put the function in a file and import it, start the pool under "
    "`if __name__ == '__main__':`, or use a ThreadPoolExecutor"
)


def check_sendable(executor: Any, job: object) -> None:
    """Send the job to a worker without running it, and give advice if it does not arrive.

    After this any error is the function's own. A process pool gets the job as bytes, for a worker
    that fails to unpickle a task dies, and breaks the whole pool.
    """
    if isinstance(executor, ThreadPoolExecutor):
        return
    if not isinstance(executor, ProcessPoolExecutor):  # it may have a pickler of its own
        try:
            executor.submit(partial(_arrive, job), os.urandom(16)).result()
        except Exception as error:
            if any(word in repr(error).lower() for word in ("pickl", "serializ")):
                raise TypeError(_CANNOT_PICKLE.format(error)) from error
            raise
        return
    try:
        pickled = pickle.dumps(job)
    except Exception as error:  # pickling can raise anything
        raise TypeError(_CANNOT_PICKLE.format(error)) from None
    future = executor.submit(_load, pickled)
    try:
        future.result()
    except (AttributeError, ImportError, BrokenExecutor) as error:
        raise TypeError(_CANNOT_LOAD.format(error)) from error


def with_readable_errors(executor: Any, work: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """An exception that cannot be unpickled breaks a process pool, so its text is sent instead."""
    return partial(_guarded, work) if isinstance(executor, ProcessPoolExecutor) else work


def _guarded(work: Callable[[Any], Any], block: Any) -> Any:
    try:
        return work(block)
    except Exception as error:
        try:
            _load(pickle.dumps(error))
        except Exception:
            raise SimulationError(f"a worker raised {type(error).__name__}: {error}") from error
        raise


def _load(pickled: bytes) -> None:
    pickle.loads(pickled)


def _arrive(job: object, mark: bytes) -> None:
    pass
