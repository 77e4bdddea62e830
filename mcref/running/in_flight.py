"""Keeping an executor's workers busy: enough blocks in flight, and the job sent to each once."""

from __future__ import annotations

import os
import threading
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import islice
from time import perf_counter
from typing import Any, Callable, NamedTuple

from .executors import with_readable_errors

Work = Callable[[Any], Any]

_GUESS = 15  # workers, where the executor does not say
_BRIEF = 0.005  # seconds: a shorter task says nothing about idle workers
_KEPT = 2  # jobs that a worker remembers
_worker = threading.local()  # threads of a worker do not share a job: f may have scratch space


class _Task(NamedTuple):
    block: Any
    future: Future[tuple[Any, float] | None]
    sent: float


def run_in_order(
    executor: Any, work: Work, blocks: Iterator[Any], take: Callable[[Any, Any], None]
) -> None:
    """Hand each block's result to `take`, in order. Few are in flight, so memory stays flat."""
    key = None if isinstance(executor, ThreadPoolExecutor) else os.urandom(16)
    work = with_readable_errors(executor, work)
    workers, fixed = _workers(executor)
    limit, to_brief = 2 * workers + 2, workers

    def send(block: Any, with_work: bool) -> _Task:
        # The random mark makes each task unique: Dask answers equal tasks from its memory.
        parcel = _Parcel(os.urandom(16), key, work if with_work or key is None else None)
        sent = perf_counter()
        return _Task(block, executor.submit(parcel.run, block), sent)

    flying: deque[_Task] = deque()
    try:
        while True:
            for block in islice(blocks, limit - len(flying)):
                flying.append(send(block, with_work=to_brief > 0))
                to_brief -= 1
            if not flying:
                return
            answer = flying[0].future.result()
            if answer is None:
                for i, task in enumerate(list(flying)):
                    if i == 0 or _came_back(task.future):
                        flying[i] = send(task.block, with_work=True)
                continue
            task, (result, seconds) = flying.popleft(), answer
            if not fixed and seconds > max(_BRIEF, 0.75 * (perf_counter() - task.sent)):
                limit, to_brief = limit + 1, max(to_brief, 0) + 1  # it did not queue: one was idle
            take(task.block, result)
    finally:
        for task in flying:
            task.future.cancel()


def _workers(executor: Any) -> tuple[int, bool]:
    """How many workers there are, and whether that is certain. No executor says so in public."""
    size = getattr(executor, "_max_workers", None)
    if isinstance(size, int):
        return size, True
    threads = getattr(getattr(executor, "_client", None), "nthreads", None)  # Dask's
    return (sum(threads().values()) if threads else 0) or _GUESS, False


def _came_back(future: Future[Any]) -> bool:
    """Whether the task reached a worker that did not have the job."""
    return future.done() and future.exception() is None and future.result() is None


class _Parcel:
    """What travels with a block: the work itself, or only the key that a worker keeps it under."""

    def __init__(self, mark: bytes, key: bytes | None, work: Work | None) -> None:
        self.mark, self.key, self.work = mark, key, work

    def run(self, block: Any) -> tuple[Any, float] | None:
        """The block's result and the time it took; None if this worker lacks the work."""
        start, work = perf_counter(), self.work
        if self.key is not None:
            kept = vars(_worker).setdefault("kept", {})
            work = kept.pop(self.key, work)
            if work is not None:
                kept[self.key] = work
                for old in list(kept)[:-_KEPT]:
                    del kept[old]
        return None if work is None else (work(block), perf_counter() - start)
