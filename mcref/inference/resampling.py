"""The bootstrap (Efron, 1979): treat the data as the population, and draw from them again.

The statistic's spread over these resamples stands in for its spread over real repetitions.

    percentile    the central range of the replicates
    basic         that range, reflected about the estimate
    BCa           the percentile interval at levels adjusted for bias and skew (Efron, 1987):

        level = cdf(z0 + (z0 + z) / (1 - a (z0 + z)))

z0 is the normal score of the share of replicates below the estimate, and the acceleration a is a
sixth of the skewness of the jackknife's influence values. The bootstrap fails for a maximum, for a
mean of heavy-tailed data, for very small samples and for a series; see checks/replicates.py.

The plain form is `bootstrap` in mcref/textbook/inference.py.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from random import Random
from typing import TYPE_CHECKING, Any, Callable, Optional

from .. import _arguments as check
from ..checks.replicates import check_bootstrap
from ..checks.resampled import Resampled
from ..checks.review import Review
from ..checks.undefined import check_undefined
from ..distributions.base import Law, check_distribution
from ..estimation.driver import reviewed
from ..estimation.finding import Finding
from ..estimation.questions.quantile import Ordered, put_in_order
from ..estimation.result import Estimate, announce
from ..generators.streams import stream
from ..intervals import Interval
from ..intervals.interval import miss_rate
from ..numerics.floats import clamp
from ..numerics.normal import normal_cdf, normal_ppf
from ..running.calls import Function
from ..running.job import Layout
from ..running.runner import Run
from ..running.settings import Settings
from ..summaries.moments import RunningStats
from ..summaries.order import interpolate
from ..transforms.shuffle import shuffled
from ..transforms.uniform import indexes_below
from .common import (
    DEFAULT_REPLICATES,
    Data,
    Replicates,
    Samples,
    evaluate,
    from_law,
    observations,
    refusal,
    replicate_settings,
)
from .ties import Observed, count_gaps

if TYPE_CHECKING:
    from ..running.options import RunOptions, Unpack

_JACKKNIFE_GROUPS = 1000  # a larger sample is left out a group at a time, so the cost is linear

Units = list[list[int]]  # each lists the samples whose rows are resampled together


def bootstrap(
    statistic: Function,
    *samples: Iterable[float],
    n: float = DEFAULT_REPLICATES,
    method: str = "bca",
    paired: bool = False,
    **options: Unpack[RunOptions],
) -> Estimate:
    """statistic(*samples), with the error and interval of n resamples, and `details["bias"]`.

    `method` is "bca", "percentile" or "basic". Several samples are resampled separately or, if
    `paired`, row by row. Where the statistic has no value it may return NaN: a few such resamples
    are left out, and counted in `details["undefined"]`.

    >>> result = bootstrap(lambda x: sum(x) / len(x), [1, 2, 3, 4, 5, 9] * 2, n=999, rng=1)
    >>> result.value, 4 in result.interval
    (4.0, True)
    """
    statistic = check.function("statistic", statistic)
    method = check.choice("method", method, ("bca", "percentile", "basic"))
    settings = replicate_settings("bootstrap", n, options)
    check.enough("samples", len(samples), 1)
    data = observations({f"samples[{i}]": sample for i, sample in enumerate(samples)}, least=2)
    units = [[i] for i in range(len(samples))]
    if check.flag("paired", paired):
        units = [list(range(len(samples)))]
        if len(set(lengths := list(map(len, data.samples)))) > 1:
            raise ValueError(f"paired samples must have one length, got {lengths}")
    simulate = partial(_resample, data.samples, units)
    job = _Bootstrap("bootstrap", method, statistic, simulate, settings.block_size)
    return _estimate(job, data, units, settings)


def parametric_bootstrap(
    statistic: Function,
    data: Iterable[float],
    fit: Callable[[list[float]], Law],
    n: float = DEFAULT_REPLICATES,
    **options: Unpack[RunOptions],
) -> Estimate:
    """statistic(data), with the error and percentile interval of n data sets from fit(data)."""
    statistic, fit = check.function("statistic", statistic), check.function("fit", fit)
    settings = replicate_settings("parametric_bootstrap", n, options)
    given = observations({"data": data})
    (sample,) = given.samples
    law = check_distribution("what fit returns", fit(check.own_copy(sample)))
    simulate = partial(from_law, law, len(sample))
    job = _Bootstrap("parametric_bootstrap", "parametric", statistic, simulate, settings.block_size)
    return _estimate(job, given, [], settings)


def _take(samples: Samples, unit: list[int], rows: list[int]) -> Samples:
    """The samples, with those of one unit cut down to the given rows."""
    return [[x[row] for row in rows] if i in unit else x for i, x in enumerate(samples)]


def _resample(samples: Samples, units: Units, rng: Random) -> Samples:
    for unit in units:
        size = len(samples[unit[0]])
        samples = _take(samples, unit, indexes_below(size, size, rng))
    return samples


class _Bootstrap(Replicates[Optional[Ordered]]):
    """Keeps the finite replicates in order."""

    records = (Ordered,)

    def __init__(
        self, question: str, method: str, statistic: Function, simulate: Any, block_size: int
    ) -> None:
        super().__init__(question, statistic, simulate, Layout(block_size))
        self.method, self.name = method, f"{'BCa' if method == 'bca' else method} bootstrap"

    def value_on(self, samples: Samples) -> float:
        return evaluate(self.statistic, samples, "a simulated data set", nan=True)

    def replicate(self, number: int, rng: Random) -> float:
        return self.value_on(list(self.simulate(rng)))

    def summarize(self, values: list[float], finite: list[float]) -> Ordered | None:
        return put_in_order(finite) if finite else None

    def undefined(self, tries: int) -> Iterator[Any]:
        rng = stream(0, 0)
        for samples in (list(self.simulate(rng)) for _ in range(tries)):
            if not math.isfinite(self.value_on(samples)):
                yield samples[0] if len(samples) == 1 else tuple(samples)


def _estimate(job: _Bootstrap, data: Data, units: Units, settings: Settings) -> Estimate:
    value = evaluate(job.statistic, data.samples, "the data", nan=True)
    if not math.isfinite(value):
        raise refusal(value, data.samples, "the data", "it must return a finite real number")
    run, review, n = Run(job, settings), Review(), settings.sizes.most
    with reviewed(run, review):
        replicates = run.advance(n)
        check_undefined(review, n, replicates.order.n if replicates else 0, job.undefined(n))
        assert replicates
        values, order = replicates
        gaps = count_gaps(chain.from_iterable(order.runs), value)
        below, tied, _ = Observed(job.statistic, data, value).standing(gaps)
        share_below = (below + tied / 2) / order.n

        alpha = miss_rate(settings.confidence, "two-sided")
        levels = [alpha, 1 - alpha]
        if job.method == "bca" and values._spread:
            z0 = normal_ppf(clamp(below + tied / 2, 0.5, order.n - 0.5) / order.n)
            levels = _adjusted(alpha, z0, _acceleration(job, data.samples, units))
        low, high = (interpolate(order.at, order.n, level) for level in levels)
        if job.method == "basic":
            low, high = value - (high - value), value - (low - value)
        interval = Interval(low, high, settings.confidence)

        seen = Resampled(job.value_on, data.samples, units, value, values, order, share_below, tied)
        check_bootstrap(review, seen, interval, reflected=job.method == "basic")
    finding = Finding(value, values.sd, interval, None, {"bias": values.mean - value})
    result = finding.report(review, n, job.name, run.seed)
    announce(result.warnings)
    return result


def _adjusted(alpha: float, z0: float, a: float) -> list[float]:
    """The levels of the BCa interval."""
    shifted = (z0 + normal_ppf(alpha), z0 - normal_ppf(alpha))
    return [normal_cdf(z0 + z / (1 - a * z)) if a * z < 1 else float(z > 0) for z in shifted]


def _acceleration(job: _Bootstrap, samples: Samples, units: Units) -> float:
    influences = [x for unit in units for x in _influences(job, samples, unit)]
    length = math.hypot(*influences)
    return math.fsum((x / length) ** 3 for x in influences) / 6 if length else 0.0


def _influences(job: _Bootstrap, samples: Samples, unit: list[int]) -> list[float]:
    """The jackknife: how much the statistic falls when each row of a unit is left out."""
    size = len(samples[unit[0]])
    if size == 2:  # two values have no skew, and one alone may have no statistic
        return []
    groups = min(size, _JACKKNIFE_GROUPS)
    # Random groups: in sorted or periodic data, neighbours are alike.
    labels = shuffled((i % groups for i in range(size)), stream(0, 0))
    left_out = []
    for group in range(groups):
        rows = [i for i, label in enumerate(labels) if label != group]
        value = evaluate(job.statistic, _take(samples, unit, rows), "a jackknife sample", nan=True)
        if math.isfinite(value):
            left_out.append(value)
    mean = RunningStats(left_out).mean if left_out else 0.0
    return [(mean - x) * ((groups - 1) / groups) for x in left_out]
