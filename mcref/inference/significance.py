"""Tests by simulation: how often does the null hypothesis give a statistic as extreme as ours?

    p = (1 + number at least as extreme) / (n + 1)

The 1 is the observed data, which under the null is one more draw. It makes the test exact at any n,
and p never 0. A two-sided p is twice the smaller tail, and at most 1.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from random import Random
from typing import Any, NamedTuple

from .. import _arguments as check
from .._frozen import Frozen
from ..checks.review import Review
from ..distributions import Distribution, Sample
from ..distributions.base import NUMERIC
from ..estimation.driver import reviewed
from ..estimation.result import announce, to_error
from ..intervals import Interval, clopper_pearson
from ..numerics.floats import EPSILON, clamp
from ..running.calls import Function
from ..running.job import Block, Layout
from ..running.runner import Run
from ..running.settings import Settings
from ..summaries.moments import RunningStats, summarize_block
from ..transforms.shuffle import shuffled
from .common import (
    DEFAULT_REPLICATES,
    Replicates,
    evaluate,
    from_law,
    observations,
    replicate_settings,
)

_ALTERNATIVES = ("two-sided", "less", "greater")
_ROUNDING = 64 * EPSILON  # what a statistic may lose, as a share of the numbers that it works on
_GAP = 10  # binary orders of magnitude that, at the least, set noise apart from real gaps
_OFFSET = 2000  # added to a binary exponent, so that a sign can ride on it


class Significance(Frozen):
    """The observed `statistic`, its `pvalue`, and the `interval` of that value's simulation error.

    `n` data sets were used. If `exact`, they were all that there are, and there is no error.
    """

    statistic: float
    pvalue: float
    interval: Interval
    alternative: str
    n: int
    exact: bool
    seed: int | None

    def __init__(self, **fields: Any) -> None:
        self._freeze(**fields)

    def __str__(self) -> str:
        low, high = self.interval
        p, left, right = (to_error(x, (high - low) / 4) for x in (self.pvalue, low, high))
        start = f"statistic {self.statistic:.6g}, p = "
        if self.exact:
            return f"{start}{self.pvalue:.4g} ({self.alternative}); exact over {self.n:,} splits"
        seed = "" if self.seed is None else f", seed {self.seed}"
        level = f"{100 * self.interval.confidence:.10g}%"
        interval = f"{level} interval [{left}, {right}]"
        return f"{start}{p} ({self.alternative}), {interval}; n = {self.n:,}{seed}"


class Gaps(NamedTuple):
    """The simulated statistics, counted by the sign and size of their gap from the observed."""

    values: RunningStats
    gaps: Counter[int]


class _Null(Replicates[Gaps]):
    records = (Gaps,)
    exact = False

    def __init__(
        self, question: str, statistic: Function, simulate: Any, observed: float, block_size: int
    ) -> None:
        super().__init__(question, statistic, simulate, Layout(block_size, least=1))
        self.observed, self.settings = observed, (observed,)

    def summarize(self, values: list[float]) -> Gaps:
        gaps = (clamp(x - self.observed) for x in values)
        bins = (int(math.copysign(math.frexp(g)[1] + _OFFSET, g)) if g else 0 for g in gaps)
        return Gaps(summarize_block(values), Counter(bins))


class _EverySplit(_Null):
    """Here `simulate` takes the number of a split."""

    name, exact = "exact", True

    def statistics(self, block: Block, rng: Random) -> list[float]:
        splits: Any = range(block.start, block.start + block.size)
        return [evaluate(self.statistic, self.simulate(i), "a split of the data") for i in splits]


def _split_number(pool: list[Any], size: int, number: int) -> tuple[list[Any], list[Any]]:
    """One of the comb(len(pool), size) ways to choose the first sample."""
    first: list[Any] = []
    second: list[Any] = []
    ways = math.comb(len(pool), size)
    for left, x in zip(range(len(pool), 0, -1), pool):
        with_x = ways * (size - len(first)) // left
        if number < with_x:
            first.append(x)
            ways = with_x
        else:
            second.append(x)
            number, ways = number - with_x, ways - with_x
    return first, second


def _tie_limit(gaps: Counter[int], observed: float, rounding: float) -> int:
    """The largest bin of gaps that are ties, spoilt only by rounding.

    0.1 + 0.2 + 0.3 is not 0.3 + 0.2 + 0.1 in floats. A gap is a tie if it is tiny beside the
    statistic. But a difference of means may be near 0, so it is also one if it is tiny beside the
    largest gap, and stands well apart from the next size up.
    """
    sizes = sorted({abs(key) for key in gaps if key})
    limit = math.frexp(2 * math.ulp(observed))[1] + _OFFSET
    depth = -math.log2(rounding)
    for size, larger in zip(sizes, sizes[1:]):
        if sizes[-1] - size >= depth and larger - size >= max(depth / 2, _GAP):
            limit = max(limit, size)
    return limit


def _conclude(job: _Null, settings: Settings, alternative: str, data: Any) -> Significance:
    run, review, n = Run(job, settings), Review(), settings.sizes.most
    with reviewed(run, review):
        gaps = run.advance(n).gaps
    announce(review.caveats)
    rounding = _ROUNDING
    if isinstance(data, list) and check.all_finite(data) and (stats := RunningStats(data))._spread:
        rounding *= 1 + abs(stats.mean) / stats._spread  # an offset in the data costs digits
    limit = _tie_limit(gaps, job.observed, rounding)
    tails = {
        "less": sum(count for key, count in gaps.items() if key <= limit),
        "greater": sum(count for key, count in gaps.items() if key >= -limit),
    }
    extreme, sides = (tails[alternative], 1) if alternative in tails else (min(tails.values()), 2)
    if job.exact:
        p = low = high = max(extreme, 1) / n
    else:
        p, (low, high) = (1 + extreme) / (n + 1), clopper_pearson(extreme, n, settings.confidence)
    p, low, high = (min(sides * x, 1.0) for x in (p, low, max(high, p)))
    return Significance(
        statistic=job.observed,
        pvalue=p,
        interval=Interval(low, high, settings.confidence),
        alternative=alternative,
        n=n,
        exact=job.exact,
        seed=run.seed,
    )


def _one_data_set(null: Function, rng: Random) -> list[Any]:
    return [null(rng)]


def monte_carlo_test(
    statistic: Function,
    data: Any,
    null: Distribution | Function,
    n: int = DEFAULT_REPLICATES,
    alternative: str = "two-sided",
    **options: Any,
) -> Significance:
    """Compare statistic(data) with its values on n data sets drawn under the null hypothesis.

    `null` is the law of one observation, or a function of rng that returns a whole data set.
    """
    statistic = check.function("statistic", statistic)
    alternative = check.choice("alternative", alternative, _ALTERNATIVES)
    settings = replicate_settings("monte_carlo_test", n, options)
    if isinstance(null, Distribution):
        law = null.dist if isinstance(null, Sample) else null
        numeric = law._kind in NUMERIC
        data = observations("data", data) if numeric else list(check.items("data", data))
        if isinstance(null, Sample) and null.size != len(data):
            raise ValueError(f"null must make data sets of {len(data)} values, got {null!r}")
        simulate = partial(from_law, law, len(data))
    else:
        data = list(data) if isinstance(data, Iterator) else data
        simulate = partial(_one_data_set, check.function("null", null))
    observed = evaluate(statistic, [data], "the data")
    job = _Null("monte_carlo_test", statistic, simulate, observed, settings.block_size)
    return _conclude(job, settings, alternative, data)


def _random_split(pool: list[Any], size: int, rng: Random) -> tuple[list[Any], list[Any]]:
    mixed = shuffled(pool, rng)
    return mixed[:size], mixed[size:]


def permutation_test(
    statistic: Function,
    x: Iterable[float],
    y: Iterable[float],
    n: int = DEFAULT_REPLICATES,
    alternative: str = "two-sided",
    **options: Any,
) -> Significance:
    """Test that x and y come from one law, by dealing their values out afresh to statistic(x, y).

    If there are at most n ways to split the values, all are tried, and p is exact. The statistic
    must not depend on the order within a sample.

    >>> permutation_test(lambda x, y: sum(x) - sum(y), [4, 5, 6], [1, 2, 3]).pvalue
    0.1
    """
    statistic = check.function("statistic", statistic)
    alternative = check.choice("alternative", alternative, _ALTERNATIVES)
    settings = replicate_settings("permutation_test", n, options)
    first, second = observations("x", x), observations("y", y)
    pool, observed = first + second, evaluate(statistic, [first, second], "the data")
    splits = math.comb(len(pool), min(len(first), len(second), 64))  # 64 is past any n already
    kind, split = (_EverySplit, _split_number) if splits <= n else (_Null, _random_split)
    settings.n = min(splits, settings.sizes.most)
    simulate = partial(split, pool, len(first))
    job = kind("permutation_test", statistic, simulate, observed, settings.block_size)
    return _conclude(job, settings, alternative, pool)


def count_five(x: Iterable[float], y: Iterable[float]) -> bool:
    """McGrath and Yeh's (2005) quick test that two samples have equal variances. True rejects.

    It rejects if five or more values of one sample lie farther from its mean than any value of the
    other does from its own. Its size is about 0.05 for samples of equal size, and more otherwise.
    """
    samples = check.data("x", x), check.data("y", y)
    rounding = 8 * EPSILON * max(max(map(abs, sample)) for sample in samples)
    first, second = map(_distances, samples)
    pairs = ((first, max(second) + rounding), (second, max(first) + rounding))
    return any(sum(d > farthest for d in distances) >= 5 for distances, farthest in pairs)


def _distances(values: list[float]) -> list[float]:
    mean = math.fsum(x / len(values) for x in values)
    return [abs(x - mean) for x in values]
