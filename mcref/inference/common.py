"""What the bootstrap and the tests share: observed data, and a statistic of them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from random import Random
from typing import Any, Callable

from .. import _arguments as check
from .._errors import SimulationError
from ..estimation import version1
from ..running.calls import Columns, Function
from ..running.job import Block, Job, Layout, Summary
from ..running.settings import Settings, without

DEFAULT_REPLICATES = 9999  # so that (n + 1) * 0.025 is a whole rank
_BLOCK_SIZE = 250  # a replicate is a whole data set, and 9,999 of them should spread over workers


def replicate_settings(caller: str, n: int, options: dict[str, Any]) -> Settings:
    options = without(caller, options, "abs_tol", "rel_tol")
    return Settings(n=check.count("n", n), **{"block_size": _BLOCK_SIZE, **options})


def observations(name: str, values: Iterable[Any], least: int = 1) -> list[Any]:
    """Real numbers as a list of floats, except that integers stay integers."""
    given = list(check.items(name, values))
    check.data(name, given, least)
    return [check.real_or_integer(name, x) for x in given]


def evaluate(statistic: Function, samples: Sequence[Any], where: str) -> float:
    """The statistic, which must be a finite number. It gets copies, and is free to sort them."""
    result = statistic(*(x[:] if isinstance(x, list) else x for x in samples))
    value = check.as_float(result)
    if value is None or not math.isfinite(value):
        shown = samples[0] if len(samples) == 1 else tuple(samples)
        raise SimulationError(
            f"statistic returned {check.show(result)} on {where}, {check.show(shown)}; "
            "it must return a finite real number",
            shown,
        )
    return value


class Replicates(Job[Summary]):
    """A job whose every draw makes new samples from rng, and evaluates the statistic on them."""

    def __init__(
        self,
        question: str,
        statistic: Function,
        simulate: Callable[[Random], Sequence[Any]],
        layout: Layout,
    ) -> None:
        self.question, self.layout = question, layout
        self.statistic, self.simulate = statistic, simulate

    def statistics(self, block: Block, rng: Random) -> list[float]:
        where = "a simulated data set"
        return [evaluate(self.statistic, self.simulate(rng), where) for _ in range(block.size)]

    def block(self, block: Block, rng: Random) -> tuple[Summary, Columns]:
        values = self.statistics(block, rng)
        return self.summarize(values), [values]

    def summarize(self, values: list[float]) -> Summary:
        raise NotImplementedError

    def version_1(self) -> Any:
        return version1


def from_law(law: Any, size: int, rng: Random) -> list[Any]:
    """One simulated sample."""
    return [law.sample(size, rng)]
