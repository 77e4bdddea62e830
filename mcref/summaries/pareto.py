"""The shape of a tail.

Beyond a high threshold almost any law looks like a generalised Pareto one,

    P(excess > x) = (1 + k x / scale)^(-1 / k)

A k below 0 means a bounded tail, and 0 an exponential one. Above 0, only the moments of order
below 1 / k exist: past 1/2 the variance is infinite, and past 1 so is the mean. So k is the
reciprocal of the `shape` of a `Pareto` law.
"""

from __future__ import annotations

import math
from array import array
from collections.abc import Sequence
from functools import cache
from itertools import count, groupby, repeat, takewhile
from operator import gt, mul, truediv
from typing import NamedTuple

from ..numerics.floats import log_ratio
from ..numerics.gamma import gamma_tails
from ..numerics.roots import least_integer

INFINITE_VARIANCE = 0.5  # the k from which there is none
_FEWEST = 10  # excesses to fit
_BOUND_TIES = 10  # a largest value seen this often is a ceiling, and no tail lies beyond it
_IMPLAUSIBLE = math.log(1e-3)
_TOO_CLOSE = math.log(1e-4)  # for each of up to ten groups of outermost values
_NEGLIGIBLE = 15  # grid points with this much less log likelihood than the best are left out


class Tail(NamedTuple):
    """A fitted k and scale, and how many values they rest on."""

    k: float
    scale: float
    size: int
    rest: float | None  # where the other values end, if the tail stands apart from them

    @property
    def noise(self) -> float:
        """The standard error of k, (1 + k) / sqrt(size), taken at the critical k."""
        return (1 + INFINITE_VARIANCE) / math.sqrt(self.size)


def fit_pareto(excesses: Sequence[float]) -> tuple[float, float]:
    """The k and scale for positive excesses, largest first (Zhang and Stephens, 2009).

    For a given theta = -k / scale the best k is the mean of log(1 - theta x). Their estimate of
    theta is its average over a grid, weighted by the likelihood.
    """
    n, top = len(excesses), excesses[0]
    quartile = max(excesses[-int(n / 4 + 0.5)] / top, 1e-100)
    x = array("d", map(truediv, excesses, repeat(top)))
    points = 20 + math.isqrt(n)
    grid = [1 + (1 - math.sqrt(points / (j + 0.5))) / (3 * quartile) for j in range(points)]

    def fit(theta: float) -> tuple[float, float]:
        k = sum(map(math.log1p, map(mul, x, repeat(-theta)))) / n
        return k, -k / theta if k else math.fsum(x) / n

    @cache
    def likelihood(j: int) -> float:
        k, scale = fit(grid[j])
        return -n * (math.log(scale) + k + 1)

    # The likelihood has one sharp peak, so climb to it and skip the grid far from it.
    peak = least_integer(lambda j: likelihood(j) >= likelihood(j + 1), 0, points - 1, points // 2)

    def matters(j: int) -> bool:
        return 0 <= j < points and likelihood(j) > likelihood(peak) - _NEGLIGIBLE

    near = [*takewhile(matters, count(peak)), *takewhile(matters, count(peak - 1, -1))]
    best = max(map(likelihood, near))
    weights = [math.exp(likelihood(j) - best) for j in near]
    k, scale = fit(math.fsum(w * grid[j] for w, j in zip(weights, near)) / math.fsum(weights))
    return k, scale * top


def tail_shape(tail: Sequence[float], size: int) -> Tail | None:
    """Fit the first `size` values of a tail, given from the outermost inward.

    One that is too short is taken to end in a tie, as a tail from `Extremes` then does.
    Returns None if there is no tail to fit: too few distinct values, or a ceiling.

    A gap misleads the fit, so we start again beyond it. A bump just past the threshold gives a
    large k. But a true heavy tail keeps going, so if the outermost values fall short of the
    fit, we fit the outer half instead.
    """
    if len(tail) <= _FEWEST or tail[0] == tail[_BOUND_TIES - 1]:
        return None
    found = rest = None
    # Above a tie, such as the zeros of a rare payoff, the first excess may be such a gap.
    above = tail.index(tail[min(size, len(tail) - 1)])
    if _FEWEST < above < size and tail[above - 1] < tail[above - 2]:
        size, rest = above - 1, tail[above]
    size = min(size, len(tail) - 1)
    while size >= _FEWEST:
        excesses = _excesses(tail[: size + 1])
        if len(excesses) < _FEWEST:
            break
        k, scale = fit_pareto(excesses)
        found = Tail(k, 2 * scale, len(excesses), rest)
        if k > 0 and (above := _above_gap(tail, len(excesses))):
            size, rest = above - 1, tail[above]
        elif k > 0 and not _keeps_going(excesses, k, scale):
            size, rest = len(excesses) // 2, None
        else:
            break
    return found


def _above_gap(tail: Sequence[float], size: int) -> int:
    """How many values lie beyond a gap wider than the twenty around it together, or 0."""
    for i in range(_FEWEST + 1, size - _FEWEST):
        outer, above, below, inner = (tail[j] / 2 for j in (i - 1 - _FEWEST, i - 1, i, i + _FEWEST))
        if tail[i - 2] > tail[i - 1] and above - below > (outer - above) + (below - inner):
            return i
    return 0


def _keeps_going(excesses: Sequence[float], k: float, scale: float) -> bool:
    """Whether the outermost excesses are as large, and as far apart, as the fit expects.

    Under the fit each has a depth, -log P(excess > x), that is a standard exponential. Those have
    no memory, so the j largest pass the next by a total that is Gamma(j).
    """
    depths = [math.log1p(k * x / scale) / k for x in excesses[: len(excesses) // 2 + 1]]
    if -len(excesses) * math.exp(-depths[0]) < _IMPLAUSIBLE:  # about log P(no value went farther)
        return False
    j = _FEWEST
    while j < len(depths):
        total = math.fsum(depths[:j]) - j * depths[j]
        if total <= 0 or gamma_tails(j, total).lower < _TOO_CLOSE:
            return False
        j *= 2
    return True


def _excesses(tail: Sequence[float]) -> list[float]:
    """Half of how far each value lies past the last one.

    The fit expects a continuous law, and would read the doubling payoffs of the St Petersburg game
    as a light tail. So tied values are spread down to the next distinct value, as a Pareto tail
    through those two would lie: evenly in log rank or, where the gaps grow, in the same geometric
    progression as they do.
    """
    threshold = tail[-1] / 2  # halves, so that no difference overflows
    excesses = [x / 2 - threshold for x in tail]
    if all(map(gt, excesses, excesses[1:])):
        return excesses[:-1]
    levels, counts = zip(*((level, len(list(ties))) for level, ties in groupby(excesses)))
    gaps = [above - below for above, below in zip(levels, levels[1:])]
    growth = log_ratio(gaps[0], gaps[-1]) / (len(gaps) - 1) if len(gaps) > 1 else 0.0
    rate = max(growth, 1e-9)  # so small a rate is an even spread
    spread: list[float] = []
    for below, gap, ties in zip(levels[1:], gaps, counts):
        rank = len(spread) + 1
        for i in range(ties):
            down = math.log1p(i / rank) / math.log1p(ties / rank)  # the share of the way to `below`
            share = math.exp(-rate * down) * math.expm1(rate * (down - 1)) / math.expm1(-rate)
            spread.append(below + gap * share)
    return spread
