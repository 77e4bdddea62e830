"""Assertions for random code. They need no test framework: a failure is an AssertionError.

A test of random code can fail by bad luck. Each assertion here does so, for correct code, with a
probability of at most `false_alarm`. That is exact wherever it rests on binomial tails, and
approximate for `assert_mean`, which rests on the central limit theorem. The default seed is 0, so a
test that passes once passes always.

>>> assert_probability(lambda rng: rng.random() < 0.25, expected=0.25)
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate
from random import Random
from typing import Any, Callable, NoReturn

from . import _arguments as check
from .checks import gaps
from .checks.tails import describe_tail
from .checks.watched import Watched, watch
from .distributions import Binomial, Categorical, Distribution
from .distributions.base import CONTINUOUS, COUNTABLE, LABEL, Law, check_distribution
from .estimation.inputs import Inputs, bound, resolve, sample
from .generators.streams import RngLike
from .inference.studies import Covers
from .intervals.means import z_score
from .numerics.student import t_quantile
from .running.calls import Columns, Function, apply, numbers, truths
from .running.job import Block, Job, Layout, Summary
from .running.runner import Run
from .running.settings import Settings
from .summaries.extremes import tail_size
from .summaries.pareto import INFINITE_VARIANCE, Tail, tail_shape

__all__ = ["assert_coverage", "assert_distribution", "assert_mean", "assert_probability"]

_ROUNDING = 1e-12
_SHORTEST_PART = 30  # of a tail; a fit to fewer values says nothing
_KEPT = 100_000  # draws in which to look for gaps
_PERCENTILES = [i / 100 for i in range(1, 100)]


class _Draws(Job[Summary]):
    """A finished run: the `summary` of n points, of which `summarize` took a block at a time."""

    def __init__(
        self,
        summarize: Callable[[Function, Columns], Summary],
        role: str,
        f: Function,
        inputs: Inputs,
        n: float,
        rng: RngLike,
        least: int = 1,
    ) -> None:
        self.n = check.count("n", n)
        settings = Settings(n=self.n, rng=rng)
        self.inputs, self.names = resolve(inputs)
        self.summarize = partial(summarize, bound(role, f, self.names))
        self.layout = Layout(settings.block_size, least=least)
        run = Run(self, settings)
        with run.opened():
            self.summary, self.seed = run.advance(self.n), run.seed

    def block(self, block: Block, rng: Random) -> tuple[Summary, Columns]:
        return self.summarize(sample(self.inputs, block.size, rng)), []

    def fail(self, message: str) -> NoReturn:
        __tracebackhide__ = True  # pytest then points at the caller
        replay = "rng was a generator" if self.seed is None else f"replay with rng={self.seed}"
        raise AssertionError(f"{message} (n={self.n}; seed: {replay})")


def _rate(false_alarm: float) -> float:
    return check.between("false_alarm", check.level("false_alarm", false_alarm), 1e-100, 0.5)


def _watch_values(f: Function, points: Columns) -> tuple[Watched, int]:
    """The values, and how many of them are truth values."""
    values = numbers("f", f, points)
    return watch(values), sum(type(x) in (bool, int) and x in (0, 1) for x in values)


def _surely_heavy(tail: Sequence[float], n: int, alpha: float) -> Tail | None:
    """The fit, if its k is past 1/2 beyond chance and no outer part of the tail is light.

    A rare wide component makes the tail look heavy up to where that component takes over.
    """
    fit = tail_shape(tail, tail_size(n))
    if not fit or fit.k <= INFINITE_VARIANCE + z_score(alpha) * fit.noise:
        return None
    size = fit.size
    while (size := size // 2) >= _SHORTEST_PART:
        part = tail_shape(tail, size)
        if part and part.k < INFINITE_VARIANCE - 3 * part.noise:
            return None
    return fit


def assert_mean(
    f: Function,
    inputs: Inputs = None,
    *,
    expected: float,
    n: float = 200_000,
    rng: RngLike = 0,
    false_alarm: float = 1e-6,
) -> None:
    """Assert that E[f] is `expected`.

    The false-alarm rate is approximate, unless every value is a bool or the integer 0 or 1. It
    also fails if the values are so heavy-tailed that any mean would pass. A fifth of
    `false_alarm` is spent on that check.
    """
    __tracebackhide__ = True
    expected, alpha = check.finite("expected", expected), _rate(false_alarm)
    draws = _Draws(_watch_values, "f", f, inputs, n, rng, least=2)
    (values, extremes), truth_values = draws.summary
    if truth_values == draws.n and 0 <= expected <= 1:
        return _test_hits(draws, round(values.mean * draws.n), expected, alpha)
    upper, lower = extremes.tails
    rounding = _ROUNDING * max(abs(upper[0]), abs(lower[0]))
    for tail in (upper, lower) if values.sd > rounding else ():
        if fit := _surely_heavy(tail, draws.n, alpha / 10):
            draws.fail(
                f"cannot test for a mean of {expected!r}: the values are heavy-tailed, with "
                f"{describe_tail(fit.k)}, so their mean, {values.mean:.6g}, proves nothing. Test a "
                "probability or the distribution instead"
            )
    # The second term, as in Bernstein's inequality, allows for skew and for rare large values.
    farthest = max(upper[0] - values.mean, lower[0] + values.mean)
    margin = -t_quantile(draws.n - 1, 0.4 * alpha) * values.stderr
    margin += -math.log(0.4 * alpha) * farthest / (2 * draws.n) + 8 * math.ulp(expected)
    if abs(values.mean - expected) > margin and not values.sd:
        draws.fail(
            f"expected a mean of {expected!r}, but every value was {values.mean!r}. If other "
            "values are rare, raise n"
        )
    if abs(values.mean - expected) > margin:
        draws.fail(
            f"expected a mean of {expected!r}, but saw {values.mean:.10g} with standard error "
            f"{values.stderr:.3g}; chance allows a difference of {margin:.3g}"
        )


def _count_hits(event: Function, inputs: Inputs, n: float, rng: RngLike) -> _Draws[int]:
    return _Draws(lambda f, x: int(sum(truths("event", f, x))), "event", event, inputs, n, rng)


def _surprise(hits: int, n: int, low: float, high: float) -> float:
    """The chance of so few hits, or so many, if their probability is from low to high."""
    return min(Binomial(n, low).cdf(hits), Binomial(n, high).sf(hits - 1))


def assert_probability(
    event: Function,
    inputs: Inputs = None,
    *,
    expected: float,
    n: float = 200_000,
    rng: RngLike = 0,
    false_alarm: float = 1e-6,
) -> None:
    """Assert that P(event) is `expected`, by an exact binomial test."""
    __tracebackhide__ = True
    expected, alpha = check.probability("expected", expected), _rate(false_alarm)
    draws = _count_hits(event, inputs, n, rng)
    _test_hits(draws, draws.summary, expected, alpha)


def _test_hits(draws: _Draws[Any], hits: int, expected: float, alpha: float) -> None:
    __tracebackhide__ = True
    if (chance := _surprise(hits, draws.n, expected, expected)) <= alpha / 2:
        draws.fail(
            f"expected a probability of {expected!r}, but saw {hits / draws.n:.6g} "
            f"({hits} hits); the chance of that is {chance:.2g}"
        )


def assert_coverage(
    make_interval: Function,
    inputs: Inputs,
    *,
    truth: float,
    at_least: float,
    n: float = 10_000,
    rng: RngLike = 0,
    false_alarm: float = 1e-6,
) -> None:
    """Assert that an interval holds `truth` with probability `at_least`, by an exact test."""
    __tracebackhide__ = True
    at_least, alpha = check.probability("at_least", at_least), _rate(false_alarm)
    draws = _count_hits(Covers(make_interval, truth), inputs, n, rng)
    hits = draws.summary
    if (chance := _surprise(hits, draws.n, at_least, 1.0)) <= alpha:
        draws.fail(
            f"expected a coverage of at least {at_least!r}, but saw {hits / draws.n:.6g}; "
            f"the chance of that is {chance:.2g}"
        )


class _Bins:
    """Counts the draws between cuts at each percentile, and at ever smaller shares of each tail."""

    def __init__(self, draw: Function, dist: Distribution, n: int) -> None:
        self.draw = check.function("draw", draw)
        self.dist = self.numeric = dist
        self.kept: list[float] = []
        if isinstance(dist, Categorical) and dist._kind == LABEL:  # test each label's position
            self.numeric = Categorical(dist._keys, dist._masses)
        tails = [0.01 / 2**k for k in range(1, n.bit_length())]
        quantiles = [*map(self.numeric.ppf, _PERCENTILES + tails), *map(self.numeric.isf, tails)]
        self.cuts = sorted({x for x in quantiles if abs(x) < 1e308})

    def count(self, points: Columns) -> tuple[Counter[int], Counter[str]]:
        """The count in each bin, and of the commonest impossible value."""
        dist = self.dist
        if isinstance(dist, Categorical) and dist._kind == LABEL:
            draws = apply(self.draw, points)
            values = list(map(dist._key, draws))
        else:
            draws = values = numbers("draw", self.draw, points)
        self.kept += values[: _KEPT - len(self.kept)]
        impossible = {x for x in set(values) if not self._possible(x)}
        strays = Counter(check.show(draw) for draw, x in zip(draws, values) if x in impossible)
        bins = Counter(bisect_left(self.cuts, x) for x in values)
        return bins, Counter(dict(strays.most_common(1)))

    def _possible(self, x: float) -> bool:
        law = self.numeric
        return law._holds(x) and (law._kind not in COUNTABLE or law.logpdf(x) > -math.inf)

    def ranges(self, bins: Counter[int]) -> Iterator[tuple[str, int, float, float]]:
        """Each range, its count, and bounds on its probability, given that draws are rounded."""
        law, below = self.numeric, (0.0, 0.0)
        counts = [bins[i] for i in range(len(self.cuts))]
        for i, (x, total) in enumerate(zip(self.cuts, accumulate(counts))):
            fuzz = 2 * math.ulp(x) if law._kind == CONTINUOUS else 0
            here = law.cdf(x - fuzz), law.cdf(x + fuzz)
            yield f"up to {self._name(x)}", total, *here
            if i:
                label = f"above {self._name(self.cuts[i - 1])} and up to {self._name(x)}"
                yield label, counts[i], max(here[0] - below[1], 0.0), max(here[1] - below[0], 0.0)
            below = here

    def _name(self, x: Any) -> str:
        if isinstance(self.dist, Categorical) and self.dist._kind == LABEL:
            return repr(self.dist._values[self.dist._keys.index(x)])
        return f"{float(x):.6g}"


def assert_distribution(
    draw: Callable[[Random], Any],
    dist: Law,
    *,
    n: float = 100_000,
    rng: RngLike = 0,
    false_alarm: float = 1e-6,
) -> None:
    """Assert that draw(rng) has the law `dist`, which may be continuous or discrete.

    The count below each of some 130 cuts, and between neighbouring cuts, gets an exact binomial
    test, and two more tests look for gaps that are finer than the cuts. `false_alarm` is shared
    among them all. An impossible value fails at once.
    """
    __tracebackhide__ = True
    law, alpha = check_distribution("dist", dist, needs="cdf"), _rate(false_alarm)
    bins = _Bins(draw, law, check.count("n", n))
    draws = _Draws(lambda _, points: bins.count(points), "draw", draw, None, n, rng)
    counts, strays = draws.summary
    for stray in strays:
        draws.fail(f"expected {law!r}, but saw {stray}, which it never gives")
    ranges = [
        (
            _surprise(count, draws.n, low, high),
            f"under which about {draws.n * high:.6g} draws lie {label}, but saw {count}",
        )
        for label, count, low, high in bins.ranges(counts)
    ]
    fine = [test(bins.numeric, bins.kept) for test in (gaps.repeats, gaps.strides)]
    tails = 2 * len(ranges) + len(fine)  # a range can have too many draws, or too few
    for chance, seen in [min(ranges, default=(1.0, "")), *fine]:  # the plainest fault first
        if chance * tails <= alpha:
            draws.fail(f"expected {law!r}, {seen}; the chance of that is {chance:.2g}")
