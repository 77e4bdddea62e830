"""The one runner.

It cuts a run into blocks, gives block i the stream `stream(seed, i)`, and merges the blocks'
summaries in order. So memory is flat, and the result depends on the seed and the block size alone:
not on who ran each block, or on whether the run was interrupted.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import count, islice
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

_PILOT_PARTS = 16  # a round of a pilot is short, so it is shared out in this part of a block
_PILOT_WITNESS = 64  # points


def _score(job: Job[Any], source: int | Random, points: Columns) -> list[float]:
    return job.score(points)


def run_block(job: Job[Summary], source: int | Random, block: Block) -> tuple[Summary, Columns]:
    """This is all that a worker does."""
    return job.block(block, generator(source, block.number))


class Run(Generic[Summary]):
    def __init__(self, job: Job[Summary], settings: Settings) -> None:
        self.job, self.settings, self.sizes = job, settings, job.sizes or settings.sizes
        if self.sizes.most < job.layout.least:
            name, least = "n" if settings.n else "max_n", job.spent(job.layout.least)
            raise ValueError(
                f"{name} must be at least {least:,} for {job.name}, got {settings.sizes.most}"
            )
        self.source, self.state = settings.source, State()
        self._report = reporter(settings.progress)
        self._checkpoint: Checkpoint | None = None
        self._piloted = False

    @property
    def seed(self) -> int | None:
        return None if isinstance(self.source, Random) else self.source

    @property
    def done(self) -> int:
        return self.job.layout.block(self.state.blocks).start + self.state.short_size

    def report(self, done: int, total: int) -> None:
        """For a caller of `each`, which counts its own progress."""
        self._report(done, total)

    @contextmanager
    def opened(self) -> Iterator[None]:
        """Resume from a checkpoint if there is one, and save to it however the run ends."""
        try:
            if self.settings.executor is not None:
                from .executors import check_sendable

                check_sendable(self.settings.executor, self.job)
            if self.settings.checkpoint is not None:
                from .checkpoint import Checkpoint

                self._checkpoint = Checkpoint(self.job, self.settings, self.sizes)
                self.source, self.state = self._checkpoint.seed, self._checkpoint.state
            self.job.begin(self.source)
            if self.job.pilot:
                self.job.learn(partial(self._scores, iter(self.state.pilot or ())))
            if self._checkpoint:
                self.each(run_block, self._checkpoint.to_replay(), self._checkpoint.recognise)
            yield
        except SimulationError as error:
            if error.seed is None:
                error.seed = self.seed
            if self.job.names:
                self.job.names.explain(error)
            raise
        finally:
            if self._checkpoint:
                self._checkpoint.save(self.state)
            self._report.close()

    def each(
        self, task: Callable[..., Any], blocks: Iterable[Any], take: Callable[[Any, Any], None]
    ) -> None:
        """Hand `take` each task(job, source, block), in order; from the executor, if any."""
        work = partial(task, self.job, self.source)
        if self.settings.executor is None:
            for block in blocks:
                take(block, work(block))
        else:
            from .in_flight import run_in_order

            run_in_order(self.settings.executor, work, iter(blocks), take)

    def advance(self, n: int) -> Summary:
        """The summary of the first n points."""
        self._report(self.job.spent(self.done), self.job.spent(n))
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
            self.state = State(block.number + 1, merged, 0, None, *self.state[4:])
        else:
            self.state = self.state._replace(short_size=block.size, short_summary=summary)
        if self._checkpoint:
            self._checkpoint.save_if_due(self.state)
        self._report(self.job.spent(self.done), self.job.spent(n))

    def _scores(self, saved: Iterator[float], points: Columns) -> list[float]:
        """The scores of some of the pilot's points: from a checkpoint, as far as that has them."""
        from ..summaries.runs import Runs

        size, job = len(points[0]), self.job
        scores, total = list(islice(saved, size)), job.spent(job.layout.round_up(self.sizes.n or 1))
        if self._checkpoint and scores and not (self.done or self._piloted):
            # The file has no block yet, so only these scores can identify the function.
            first = [column[: min(len(scores), _PILOT_WITNESS)] for column in points]
            self.each(_score, [first], partial(self._checkpoint.recognise_scores, scores))
        self._piloted = True
        if self._checkpoint and len(scores) < size:
            self._checkpoint.check_writable()

        def take(_: Columns, found: list[float]) -> None:
            scores.extend(found)
            self.state = self.state._replace(pilot=merge(self.state.pilot, Runs.of_floats(found)))
            if self._checkpoint:
                self._checkpoint.save_if_due(self.state)
            self._report(len(self.state.pilot), total)

        step = max(self.settings.block_size // _PILOT_PARTS, 1)
        starts = range(len(scores), size, step)
        self._report(len(self.state.pilot or ()), total)
        self.each(_score, ([x[i : i + step] for x in points] for i in starts), take)
        return scores
