"""The bootstrap (Efron, 1979): treat the data as the population, and draw from them again.

The statistic's spread over these resamples stands in for its spread over real repetitions.

    percentile    the central range of the replicates
    basic         that range, reflected about the estimate
    BCa           the percentile interval at levels adjusted for bias and skew (Efron, 1987):

        level = cdf(z0 + (z0 + z) / (1 - a (z0 + z)))

z0 is the normal score of the share of replicates below the estimate, and the acceleration a is a
sixth of the skewness of the jackknife's influence values. The bootstrap fails for a maximum, for a
mean of heavy-tailed data, and for very small samples.

The plain form is `bootstrap` in mcref/textbook/inference.py.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import partial
from random import Random
from typing import Any, Callable

from .. import _arguments as check
from .._errors import SimulationError
from ..checks.review import Review
from ..checks.tails import check_tails
from ..checks.watched import watch
from ..distributions.base import Distribution, check_distribution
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
    Replicates,
    evaluate,
    from_law,
    observations,
    replicate_settings,
)

_JACKKNIFE_GROUPS = 1000  # a larger sample is left out a group at a time, so the cost is linear
_LOPSIDED = 0.01  # fewer replicates than this share on one side mean a bias of over two errors
_TRIMMED = 5  # values pulled in from each end, to see whether the statistic depends on them

Samples = list[list[Any]]


def bootstrap(
    statistic: Function,
    *samples: Iterable[float],
    n: int = DEFAULT_REPLICATES,
    method: str = "bca",
    paired: bool = False,
    **options: Any,
) -> Estimate:
    """statistic(*samples), with the error and interval of n resamples, and `details["bias"]`.

    `method` is "bca", "percentile" or "basic". Several samples are resampled separately or, if
    `paired`, row by row.

    >>> result = bootstrap(lambda x: sum(x) / len(x), [1, 2, 3, 4, 5, 9], n=999, rng=1)
    >>> result.value, 4 in result.interval
    (4.0, True)
    """
    statistic = check.function("statistic", statistic)
    method = check.choice("method", method, ("bca", "percentile", "basic"))
    settings = replicate_settings("bootstrap", n, options)
    check.enough("samples", len(samples), 1)
    data = [observations(f"samples[{i}]", sample, least=2) for i, sample in enumerate(samples)]
    units = [[i] for i in range(len(data))]  # the samples that are resampled together
    if check.flag("paired", paired):
        units = [list(range(len(data)))]
        if len(set(map(len, data))) > 1:
            raise ValueError(f"paired samples must have one length, got {list(map(len, data))}")
    job = _Bootstrap(
        "bootstrap", statistic, partial(_resample, data, units), Layout(settings.block_size)
    )
    return job.estimate(data, method, units, settings)


def parametric_bootstrap(
    statistic: Function,
    data: Iterable[float],
    fit: Callable[[list[float]], Distribution],
    n: int = DEFAULT_REPLICATES,
    **options: Any,
) -> Estimate:
    """statistic(data), with the error and percentile interval of n data sets from fit(data)."""
    statistic, fit = check.function("statistic", statistic), check.function("fit", fit)
    settings = replicate_settings("parametric_bootstrap", n, options)
    sample = observations("data", data)
    law = check_distribution("what fit returns", fit(sample[:]))
    simulate = partial(from_law, law, len(sample))
    job = _Bootstrap("parametric_bootstrap", statistic, simulate, Layout(settings.block_size))
    return job.estimate([sample], "parametric", [], settings)


def _take(data: Samples, unit: list[int], rows: list[int]) -> Samples:
    """The data, with the samples of one unit cut down to the given rows."""
    return [[x[row] for row in rows] if i in unit else x for i, x in enumerate(data)]


def _resample(data: Samples, units: list[list[int]], rng: Random) -> Samples:
    for unit in units:
        size = len(data[unit[0]])
        data = _take(data, unit, indexes_below(size, size, rng))
    return data


class _Bootstrap(Replicates[Ordered]):
    records = (Ordered,)

    def estimate(
        self, data: Samples, kind: str, units: list[list[int]], settings: Settings
    ) -> Estimate:
        self.data, self.kind, self.units = data, kind, units
        self.name = f"{'BCa' if kind == 'bca' else kind} bootstrap"
        self.observed = evaluate(self.statistic, data, "the data")
        run, review, n = Run(self, settings), Review(), settings.sizes.most
        with reviewed(run, review):
            tally = run.advance(n)
            finding = self.conclude(tally, n, settings.confidence)
            self.review(tally, finding, review)
        result = finding.report(review, n, self.name, run.seed)
        announce(result.warnings)
        return result

    def summarize(self, values: list[float]) -> Ordered:
        return put_in_order(values)

    def conclude(self, tally: Ordered, n: int, confidence: float) -> Finding:
        values, order = tally
        alpha = miss_rate(confidence, "two-sided")
        levels = [alpha, 1 - alpha]
        if self.kind == "bca" and values._spread:
            levels = self._adjusted(tally, alpha)
        low, high = (interpolate(order.at, n, level) for level in levels)
        if self.kind == "basic":
            low, high = (
                self.observed - (high - self.observed),
                self.observed - (low - self.observed),
            )
        details = {"bias": values.mean - self.observed}
        return Finding(self.observed, values.sd, Interval(low, high, confidence), None, details)

    def _below(self, tally: Ordered) -> float:
        """How many replicates are below the estimate. A tie, to within rounding, counts half."""
        fuzz = 1e-12 * tally.values._spread + 8 * math.ulp(self.observed)
        counts: list[int] = [tally.order.count_at_most(self.observed + x) for x in (-fuzz, fuzz)]
        return sum(counts) / 2

    def _adjusted(self, tally: Ordered, alpha: float) -> list[float]:
        n = tally.order.n
        z0 = normal_ppf(clamp(self._below(tally), 0.5, n - 0.5) / n)
        a = self._acceleration()
        shifted = (z0 + normal_ppf(alpha), z0 - normal_ppf(alpha))
        return [normal_cdf(z0 + z / (1 - a * z)) if a * z < 1 else float(z > 0) for z in shifted]

    def _acceleration(self) -> float:
        influences: list[float] = []
        for unit in self.units:
            size = len(self.data[unit[0]])
            if size == 2:  # two values have no skew, and one alone may have no statistic
                continue
            groups = min(size, _JACKKNIFE_GROUPS)
            # Random groups: in sorted or periodic data, neighbours are alike.
            labels = shuffled((i % groups for i in range(size)), stream(0, 0))
            left_out = []
            for group in range(groups):
                rows = [i for i, label in enumerate(labels) if label != group]
                subset = _take(self.data, unit, rows)
                left_out.append(evaluate(self.statistic, subset, "a jackknife sample"))
            mean = RunningStats(left_out).mean
            influences += [(mean - x) * ((groups - 1) / groups) for x in left_out]
        length = math.hypot(*influences)
        return math.fsum((x / length) ** 3 for x in influences) / 6 if length else 0.0

    def review(self, tally: Ordered, finding: Finding, review: Review) -> None:
        values = tally.values
        low, high = finding.interval
        share = self._below(tally) / values.n
        if values._spread and self.kind != "basic" and min(share, 1 - share) < _LOPSIDED:
            review.warn(
                "few-effective-draws",
                f"{max(share, 1 - share):.0%} of the resamples fell on one side of the observed "
                f"{self.observed:.6g}, so they do not mimic the data and the interval does not "
                "hold. Use a smoother statistic or, if a law was fitted, check that fit.",
            )
        elif high - low <= 4 * math.ulp(high):
            review.warn(
                "constant-output",
                f"the statistic was {low:.6g} in all or nearly all of {values.n:,} resamples, so a "
                "zero width proves nothing. The bootstrap needs more data, or fewer ties.",
            )
            return
        if (values.n + 1) * miss_rate(finding.interval.confidence, "two-sided") < 1:
            review.warn(
                "few-effective-draws",
                f"{values.n:,} resamples are too few to reach the ends of this interval. Raise n.",
            )
        for i, sample in enumerate(self.data if self.kind != "parametric" else ()):
            found = Review()
            check_tails(found, watch(sample), f"values of samples[{i}]")
            if found.caveats and self._follows_extremes(i, finding.stderr):
                review.details.update(found.details)
                for caveat in found.caveats:
                    review.warn(caveat.code, caveat.message)

    def _follows_extremes(self, i: int, stderr: float) -> bool:
        """Whether the statistic moves when a sample's extremes are pulled in. A median does not."""
        ordered = sorted(self.data[i])
        cut = min(_TRIMMED, len(ordered) // 4)
        for ends in ((ordered[cut], math.inf), (-math.inf, ordered[-cut - 1])):
            data = list(self.data)
            data[i] = [clamp(x, *ends) for x in data[i]]
            try:
                moved = abs(evaluate(self.statistic, data, "trimmed data") - self.observed)
            except (ArithmeticError, ValueError, SimulationError):  # nothing else was varying
                return True
            if moved > stderr / 2:
                return True
        return False
