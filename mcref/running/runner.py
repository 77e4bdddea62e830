"""The one runner.

It cuts a run into blocks, gives block i the stream `stream(seed, i)`, and merges the blocks'
summaries in order. So memory is flat, and the result depends on the seed and the block size alone:
not on who ran each block, or on whether the run was interrupted.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import count
from random import Random
from typing import TYPE_CHECKING, Any, Callable, Generic

from .._errors import SimulationError
from ..generators.streams import generator
from .calls import Columns
from .job import Block, Job, State, Summary, merge
from .progress import reporter
from .settings import Settings

if TYPE_CHECKING:
    from .checkpoint import Checkpoint


def run_block(job: Job[Summary], source: int | Random, block: Block) -> tuple[Summary, Columns]:
    """This is all that a worker does."""
    return job.block(block, generator(source, block.number))


class Run(Generic[Summary]):
    def __init__(self, job: Job[Summary], settings: Settings) -> None:
        name, given = ("max_n", settings.max_n) if settings.n is None else ("n", settings.n)
        if given < (least := job.layout.least):
            raise ValueError(f"{name} must be at least {least:,} for {job.name}, got {given}")
        self.job, self.settings = job, settings
        self.source, self.state = settings.source, State()
        self._report = reporter(settings.progress)
        self._checkpoint: Checkpoint | None = None

    @property
    def seed(self) -> int | None:
        return None if isinstance(self.source, Random) else self.source

    @property
    def done(self) -> int:
        return self.job.layout.block(self.state.blocks).start + self.state.short_size

    @contextmanager
    def opened(self) -> Iterator[None]:
        """Resume from a checkpoint if there is one, and save to it however the run ends."""
        try:
            if self.settings.executor is not None:
                from .executors import check_sendable

                check_sendable(self.settings.executor, self.job)
            if self.settings.checkpoint is not None:
                from .checkpoint import Checkpoint

                self._checkpoint = Checkpoint(self.job, self.settings)
                self.source, self.state = self._checkpoint.seed, self._checkpoint.state
            self.job.begin(self.source)
            if self._checkpoint:
                self.each(run_block, self._checkpoint.to_replay(), self._checkpoint.recognise)
            yield
        except SimulationError as error:
            if error.seed is None:
                error.seed = self.seed
            raise
        finally:
            if self._checkpoint:
                self._checkpoint.save(self.state)
            self._report.close()

    def each(
        self, task: Callable[..., Any], blocks: Iterable[Block], take: Callable[[Block, Any], None]
    ) -> None:
        """Hand `take` each task(job, source, block), in order; from the executor, if any."""
        work = partial(task, self.job, self.source)
        if self.settings.executor is None:
            for block in blocks:
                take(block, work(block))
        else:
            from .executors import run_in_order

            run_in_order(self.settings.executor, work, iter(blocks), take)

    def advance(self, n: int) -> Summary:
        """The summary of the first n points."""
        self._report(self.done, n)
        if self.done < n:
            if self._checkpoint:
                self._checkpoint.check_writable()
            self.each(run_block, self._blocks(n), partial(self._take, n))
        merged: Summary = merge(self.state.summary, self.state.short_summary)
        return merged

    def _blocks(self, n: int) -> Iterator[Block]:
        for block in map(self.job.layout.block, count(self.state.blocks)):
            if block.start >= n:
                return
            yield block._replace(size=min(block.size, n - block.start))

    def _take(self, n: int, block: Block, result: tuple[Summary, Columns]) -> None:
        summary, values = result
        if self._checkpoint:
            self._checkpoint.witness(block, values)
        if block == self.job.layout.block(block.number):
            merged = merge(self.state.summary, summary)
            self.state = State(block.number + 1, merged, goal=self.state.goal)
        else:
            self.state = self.state._replace(short_size=block.size, short_summary=summary)
        if self._checkpoint:
            self._checkpoint.save_if_due(self.state)
        self._report(self.done, n)
