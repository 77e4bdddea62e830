"""Several methods on one problem, side by side.

A method's gain is the variance of Plain over its own, at the same n. It may also cost more for each
point, so what decides is the gain per second: how many times sooner it reaches a given error.
"""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any, Callable

from .. import _arguments as check
from .._frozen import Frozen
from .._tables import table
from ..generators.streams import RngLike
from .driver import prepare, solve
from .methods import Method
from .plan import Plan
from .problem import Function, Inputs, Problem
from .questions import PLAIN, mean_plan
from .result import Estimate, announce
from .settings import Settings, without


class Comparison(Frozen, Sequence[Estimate]):
    """A sequence of Estimates, Plain first, and the `seconds` that each took. `str` is a table."""

    estimates: tuple[Estimate, ...]
    seconds: tuple[float, ...]

    def __init__(self, estimates: Iterable[Estimate], seconds: Iterable[float]) -> None:
        self._freeze(estimates=tuple(estimates))
        self._derive(seconds=tuple(seconds))

    def __getitem__(self, index: Any) -> Any:
        return self.estimates[index]

    def __len__(self) -> int:
        return len(self.estimates)

    def _rows(self) -> Iterator[list[str]]:
        yield ["method", "value", "standard error", "n", "gain", "gain per second"]
        plain_cost = self.seconds[0] / self.estimates[0].n
        for e, seconds in zip(self.estimates, self.seconds):
            gain = e.variance_reduction
            speed = gain * plain_cost * e.n / seconds if gain and seconds else None
            yield [e.method, *e._rounded()[:2], f"{e.n:,}", _figure(gain), _figure(speed)]

    def __str__(self) -> str:
        notes = [f"warning ({e.method}): {caveat}" for e in self.estimates for caveat in e.warnings]
        return "\n".join([table(self._rows()), *notes])


def _figure(x: float | None) -> str:
    return "unknown" if x is None else f"{x:,.0f}" if 100 <= x < 1e7 else f"{x:.3g}"


def compare(
    f: Function,
    inputs: Inputs,
    methods: Iterable[Method],
    *,
    n: int | None = None,
    rng: RngLike = None,
    **options: Any,
) -> Comparison:
    """Estimate the mean of f by Plain and by each of `methods`, from the same seed.

    It also takes `confidence`, `executor`, `block_size` and `progress`.
    """
    options = without("compare", options, "abs_tol", "rel_tol", "checkpoint")
    plan_for = partial(mean_plan, Problem, f, inputs, "f")
    return side_by_side(plan_for, methods, Settings(n=n, rng=rng, **options))


def side_by_side(
    plan_for: Callable[[Method], Plan], methods: Iterable[Method], settings: Settings
) -> Comparison:
    chosen = [PLAIN, *(method for method in check.items("methods", methods) if method != PLAIN)]
    runs = [prepare(plan_for(method), settings) for method in chosen]
    estimates, seconds = [], []
    for run in runs:
        start = time.perf_counter()
        estimates.append(solve(run))
        seconds.append(time.perf_counter() - start)
    announce(*estimates)
    return Comparison(estimates, seconds)
