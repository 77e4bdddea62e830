"""Blocks on a `concurrent.futures.Executor`: threads, processes, or a cluster."""

from __future__ import annotations

import os
import pickle
from collections import deque
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from itertools import islice
from typing import Any, Callable

_IN_FLIGHT = 32  # blocks, where the executor does not say how many workers it has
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
            executor.submit(_unique(partial(_arrive, job)), None).result()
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


def _load(pickled: bytes) -> None:
    pickle.loads(pickled)


def _arrive(job: object, _: None) -> None:
    pass


def _unique(work: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """The work, unequal to any other: Dask answers equal tasks from its memory of the first."""
    return partial(_call, os.urandom(16), work)


def _call(mark: bytes, work: Callable[[Any], Any], argument: Any) -> Any:
    return work(argument)


def run_in_order(
    executor: Any,
    work: Callable[[Any], Any],
    blocks: Iterator[Any],
    take: Callable[[Any, Any], None],
) -> None:
    """Hand each block's result to `take`, in order. Few are in flight, so memory stays flat."""
    workers = getattr(executor, "_max_workers", None)
    limit = 2 * workers + 2 if isinstance(workers, int) else _IN_FLIGHT
    flying: deque[tuple[Any, Future[Any]]] = deque()
    try:
        while True:
            for block in islice(blocks, limit - len(flying)):
                flying.append((block, executor.submit(_unique(work), block)))
            if not flying:
                return
            block, future = flying.popleft()
            take(block, future.result())
    finally:
        for _, future in flying:
            future.cancel()
