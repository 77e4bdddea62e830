"""How many independent draws a correlated series is worth.

The mean of n values of a stationary series has the variance of independent draws times

    tau = 1 + 2 * (sum of the autocorrelations)        ess = n / tau

Far lags are mere noise, so the sum stops where its pairs of terms cease to be positive and falling
(Geyer, 1992). Each series is cut in half, and correlations are measured against the variance of all
the halves together. So a drift, or series that disagree, count as a correlation that never ends.

It fails when the series is too short to show its slowest swing. The ess then comes out too large,
though seldom above FEWEST_IN_A_SERIES.
"""

from __future__ import annotations

import math
from array import array
from collections.abc import Sequence
from itertools import chain
from operator import mul

from .moments import RunningStats, summarize_block

Series = Sequence[Sequence[float]]  # one or several, all of one length

SHORTEST_SERIES = 4  # two halves, each with a variance
FEWEST_IN_A_SERIES = 50  # with fewer, the autocorrelations themselves cannot be measured
# A longer half is first averaged in batches. That keeps its mean, and leaves few values and few
# lags, so that the cost is linear however long the correlation lasts.
_MOST_BATCHES = 2000
_MOST_HELD = 8 * _MOST_BATCHES  # of a stream: halved, they still give each half all its batches


def effective_size(series: Series) -> float:
    """The ess of the mean of all the values. For one series, pass [values].

    >>> from mcref import Normal
    >>> each_ten_times = [x for x in Normal().sample(2000, rng=1) for _ in range(10)]
    >>> round(effective_size([each_ten_times]), -3)
    2000.0
    """
    n, scores = sum(map(len, series)), standardized(series)
    if not any(map(any, scores)):
        return float(n)
    return 1 / max(_variance_of_mean(halves(scores)), 1 / (n * math.log10(n)))


class Condensed:
    """One series of any length, in flat memory: the mean and the first value of each batch.

    When the batches grow too many, neighbours are joined in pairs.
    """

    def __init__(self) -> None:
        self.stats, self.batch = RunningStats(), 1
        self.means, self.thinned = array("d"), array("d")
        self._rest: list[float] = []  # too few, as yet, for a batch

    def update(self, values: Sequence[float]) -> None:
        self.stats += summarize_block(values)
        self._rest += values
        if len(self.means) >= _MOST_HELD:
            pairs = zip(self.means[::2], self.means[1::2])
            self.means = array("d", [a / 2 + b / 2 for a, b in pairs])
            self.thinned, self.batch = self.thinned[::2], 2 * self.batch
        size, count = self.batch, len(self._rest) // self.batch
        if (held := len(self.means) + count) >= _MOST_HELD:
            count -= held % 2  # they are about to be joined in pairs
        used = count * size
        shares = [x / size for x in self._rest[:used]]  # divided first, so that no sum overflows
        self.means.extend([math.fsum(shares[i : i + size]) for i in range(0, used, size)])
        self.thinned.extend(self._rest[:used:size])
        del self._rest[:used]

    def effective_size(self) -> float:
        """The batches have the same mean as the values, and so the same variance of the mean."""
        n, sd = self.stats.n, self.stats.sd
        if not sd:
            return float(n)
        stderr = summarize_block(self.means).sd / math.sqrt(effective_size([self.means]))
        return 1 / max((stderr / sd) ** 2, 1 / (n * math.log10(n)))


def standardized(series: Series) -> list[list[float]]:
    """Each value's distance from the mean of all, in standard deviations; 0 if none varies."""
    stats = summarize_block(list(chain.from_iterable(series)))
    centre, unit = stats.mean / 2, stats.sd / 2 or 1.0  # halved, so that no distance overflows
    return [[(x / 2 - centre) / unit for x in one] for one in series]


def halves(series: Series) -> list[Sequence[float]]:
    size = len(series[0]) // 2
    return [half for one in series for half in (one[:size], one[-size:])]


def batch_means(parts: Series, batch: int) -> list[list[float]]:
    """The means of `batch` values at a time. Those left over at the end are dropped."""
    starts = range(0, len(parts[0]) - batch + 1, batch)
    return [[math.fsum(part[i : i + batch]) / batch for i in starts] for part in parts]


def variances(parts: Series) -> tuple[float, float]:
    """The variance within a part, and of all parts together."""
    stats = [summarize_block(part) for part in parts]
    size, within = len(parts[0]), math.fsum(s.variance for s in stats) / len(stats)
    return within, within * (size - 1) / size + RunningStats(s.mean for s in stats).variance


def _variance_of_mean(parts: Series) -> float:
    means = batch_means(parts, -(-len(parts[0]) // _MOST_BATCHES))
    within, overall = variances(means)
    if not overall:
        return 0.0
    centres = [math.fsum(part) / len(part) for part in means]
    centred = [[x - centre for x in part] for part, centre in zip(means, centres)]
    count = len(means[0]) * len(means)

    def correlation(lag: int) -> float:
        covariance = sum(math.fsum(map(mul, x, x[lag:])) for x in centred) / count
        return 1 - (within - covariance) / overall if lag else 1.0

    total, pair = 0.0, math.inf
    for lag in range(0, len(means[0]) - 1, 2):
        pair = min(pair, correlation(lag) + correlation(lag + 1))
        if pair <= 0:
            break
        total += pair
    tau = max(2 * total - 1, 1 / math.log10(count))  # a series that alternates could reach 0
    return overall * tau / count
