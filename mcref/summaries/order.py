"""Order statistics and sample quantiles, in the numbering of Hyndman and Fan (1996).

type 1    the least value with at least a share q of the sample at or below it
type 7    the value at position (n - 1) q from 0, interpolated; the default of R and NumPy
"""

from __future__ import annotations

import math
from array import array
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from typing import Callable

from .. import _arguments as check
from ..numerics.floats import clamp
from ..numerics.roots import find_root, least_integer

_RUN = 4096  # shorter runs are joined, so that the overhead of each stays small


class OrderStatistics:
    """A sample as sorted runs of 8-byte floats, from which any rank can be read.

    With a `keep` of k > 0 only the k largest values are sure to be held, and with -k the k
    smallest. The others are counted in `n` and dropped.
    """

    def __init__(self, runs: Sequence[array[float]], n: int, keep: int = 0) -> None:
        self.runs, self.n, self.keep = list(runs), n, keep

    @classmethod
    def of(cls, values: Sequence[float], keep: int = 0) -> OrderStatistics:
        ordered = sorted(values)
        kept = ordered[:-keep] if keep < 0 else ordered[-keep:]
        return cls([array("d", kept)], len(values), keep)

    def __add__(self, other: OrderStatistics) -> OrderStatistics:
        runs = self.runs + other.runs
        if len(runs[-2]) + len(runs[-1]) <= _RUN:
            runs[-2:] = [array("d", sorted(runs[-2] + runs[-1]))]
        if self.keep and sum(map(len, runs)) > 2 * abs(self.keep):
            runs = _trim(runs, self.keep)
        return OrderStatistics(runs, self.n + other.n, self.keep)

    def at(self, rank: int) -> float:
        """The value of a rank from 1 to n. Ranks 0 and n + 1 are the two infinities."""
        if not 1 <= rank <= self.n:
            return math.inf if rank > self.n else -math.inf
        dropped_below = self.n - sum(map(len, self.runs)) if self.keep > 0 else 0
        return _select(self.runs, rank - dropped_below)

    def count_at_most(self, x: float) -> int:
        return _count_at_most(self.runs, x)


def _count_at_most(runs: Sequence[array[float]], x: float) -> int:
    return sum([bisect_right(run, x) for run in runs])


def _select(runs: Sequence[array[float]], rank: int) -> float:
    """The least x with `rank` values at or below it, found without merging the runs."""
    if len(runs) == 1:
        return runs[0][rank - 1]
    low, high = min(run[0] for run in runs), max(run[-1] for run in runs)
    below = math.nextafter(low, -math.inf)
    return find_root(lambda x: (_count_at_most(runs, x) - rank + 0.5, 0.0), below, high, low)


def _trim(runs: Sequence[array[float]], keep: int) -> list[array[float]]:
    """Exactly the values that must be kept. Those tied at the cut go in a run of their own."""
    if keep > 0:
        cut = _select(runs, sum(map(len, runs)) - keep + 1)
        beyond = (run[bisect_right(run, cut) :] for run in runs)
    else:
        cut = _select(runs, -keep)
        beyond = (run[: bisect_right(run, math.nextafter(cut, -math.inf))] for run in runs)
    kept = [run for run in beyond if run]
    return [*kept, array("d", [cut]) * (abs(keep) - sum(map(len, kept)))]


def interpolate(at: Callable[[int], float], n: int, q: float) -> float:
    """The type 7 quantile of n values, where at(rank) reads them."""
    position = (n - 1) * q
    if n == 1 or round(position) / (n - 1) == q:  # on a value, whatever the product rounded to
        return at(round(position) + 1)
    below = min(math.floor(position), n - 2)
    low, high, share = at(below + 1), at(below + 2), position - below
    return clamp(low + share * (high / 2 - low / 2) + share * (high / 2 - low / 2), low, high)


def least_rank(n: int, q: float) -> int:
    """The least k with k / n >= q. That is ceil(n q), but 100 * 0.07 rounds to just above 7."""
    return least_integer(lambda k: k / n >= q, 1, n, math.ceil(n * q))


def sample_quantile(values: Iterable[float], q: float, type: int = 7) -> float:
    """The q quantile of a sample, of type 1 or 7.

    >>> sample_quantile([1, 2, 3, 4], 0.5), sample_quantile([1, 2, 3, 4], 0.5, type=1)
    (2.5, 2.0)
    """
    q = check.probability("q", q)
    if type not in (1, 7):
        raise ValueError(f"type must be 1 or 7, got {check.show(type)}")
    order = OrderStatistics.of(check.data("values", values))
    return order.at(least_rank(order.n, q)) if type == 1 else interpolate(order.at, order.n, q)
