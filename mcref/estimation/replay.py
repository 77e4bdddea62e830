"""For a question that depends on ranks: keep f's values, and average something of them afterwards.

The kept values go through the pipeline block by block, just as fresh ones would. So the pairs,
cells or replicates of the points, and the weights, give the same honest error as for any mean.
"""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterator
from itertools import chain, count, islice
from typing import Callable, NamedTuple

from .. import _arguments as check
from ..running.calls import Columns, restore, select
from ..running.job import Block, merge
from ..running.settings import Sizes
from .estimator import Batch, Estimator
from .finding import Finding
from .methods.base import Method
from .pipeline import Pipeline
from .question import Question
from .tally import Tally

_RUN = 4096  # shorter arrays are joined, so that the overhead of each stays small


class Kept(NamedTuple):
    """Every value in the order drawn, at 8 bytes each, and its log weight if it has one."""

    values: tuple[array[float], ...]
    log_weights: tuple[array[float], ...]

    def __add__(self, other: Kept) -> Kept:  # type: ignore[override]
        if len(self.values[-1]) + len(other.values[0]) > _RUN:
            return Kept(self.values + other.values, self.log_weights + other.log_weights)
        return Kept(*((*a[:-1], a[-1] + b[0], *b[1:]) for a, b in zip(self, other)))


class _Derived(Question):
    """The mean of a function of another question's value."""

    def __init__(self, asked: Question, h: Callable[[float], float], event: bool) -> None:
        self.asked, self.h, self.inputs = asked, h, asked.inputs
        self.scale = 1.0 if event else None

    def columns(self, points: Columns) -> Columns:
        return [list(map(self.h, self.asked.columns(points)[0]))]


class Keeper(Estimator[Kept]):
    records = (Kept,)

    def __init__(self, asked: Question, method: Method, sizes: Sizes) -> None:
        super().__init__(asked, method, sizes)
        if self.roles.controls:
            raise ValueError(
                f"{asked.name} cannot use ControlVariates: a control corrects a mean, and this "
                "answer depends on the order of the values. Use the other methods without it"
            )
        check.size("the number of values to keep", sizes.n or 0)

    def summarize(self, block: Block, batch: Batch) -> Kept:
        (values,), logs = batch.columns, batch.log_weights
        if self.proposal:
            values, logs = restore(values, batch.live), restore(logs, batch.live, -math.inf)
        return Kept((array("d", values),), (array("d", logs),))

    def mean_of(
        self, kept: Kept, h: Callable[[float], float], event: bool = False
    ) -> Callable[[float], Finding]:
        """The finding for the mean of h(f), at any confidence."""
        pipeline = Pipeline(_Derived(self.asked, h, event), self.method, self.sizes)
        tally: Tally | None = None
        for block, batch in self._blocks(kept):
            columns = [list(map(h, batch.columns[0]))]
            tally = merge(tally, pipeline.summarize(block, batch._replace(columns=columns)))
        whole = tally
        assert whole
        return lambda confidence: pipeline.conclude(whole, whole.sums.values.n, confidence)

    def _blocks(self, kept: Kept) -> Iterator[tuple[Block, Batch]]:
        all_values, all_logs = map(chain.from_iterable, kept)
        for block in map(self.layout.block, count()):
            values, logs = (list(islice(x, block.size)) for x in (all_values, all_logs))
            if not values:
                return
            live = [log_weight > -math.inf for log_weight in logs]
            values, logs = select([values, logs], live)
            yield block, Batch([], [values], logs, live)
