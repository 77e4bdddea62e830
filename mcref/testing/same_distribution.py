"""Do two samplers have one law? Pool n draws of each, and ask whose draws lie where.

If they do, each way of dealing the pool out to them is equally likely. So in any set that was
chosen without knowing whose draw is whose, the first sampler's count is hypergeometric (Fisher's
exact test), whatever the law and however many draws tie. We try three families of sets:

    ranges        between the pool's percentiles, and ever smaller shares of each tail
    values        each number or label that came up often
    favourites    the values that one sampler gave more often in the first half of the run, counted
                  in the second half. They show gaps, and small differences among many labels

A set of k draws is at most 2^-k surprising, so a fault must touch some 30 draws to be seen.
"""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from random import Random
from typing import Any, Callable, NamedTuple

from .. import _arguments as check
from ..generators.streams import RngLike
from ..numerics.hypergeometric import hypergeometric_tail
from ..running.calls import Columns, Function
from .draws import Draws, alarm_rate
from .outcomes import check_labels_repeat, is_number, outcomes

_TAIL_STEP = 0.8  # each tail holds this share of the last: a fault of 40 draws must fill one
_BITS = 16  # of a favourite. Finer gaps, such as those of single precision, are no fault
_MODULUS = 2520  # 1 to 10 all divide it, so its remainders show a stride among huge integers


class Split(NamedTuple):
    """How many of n draws of each sampler fell in a set."""

    where: str
    ours: int
    theirs: int
    n: int

    @property
    def chance(self) -> float:
        return hypergeometric_tail(self.ours, 2 * self.n, self.ours + self.theirs, self.n)


def assert_same_distribution(
    draw: Callable[[Random], Any],
    other: Callable[[Random], Any],
    *,
    n: float = 200_000,
    rng: RngLike = 0,
    false_alarm: float = 1e-6,
) -> None:
    """Assert that draw(rng) and other(rng) have one law, of numbers or labels, by exact tests.

    Each is called n times. Values are compared as they are: 0.1 * 3 is not 0.3.

    >>> assert_same_distribution(lambda rng: rng.random(), lambda rng: 1 - rng.random(), n=1000)
    """
    __tracebackhide__ = True
    other, alpha = check.function("other", other), alarm_rate(false_alarm)

    def both(draw: Function, points: Columns) -> tuple[list[Any], list[Any]]:
        return outcomes("draw", draw, points), outcomes("other", other, points)

    draws = Draws(both, "draw", draw, None, n, rng, least=2)
    ours, theirs = draws.summary
    fewest = -math.log2(alpha)  # a set of fewer draws could never fail
    found = _ranges(ours, theirs, fewest), _values(ours, theirs, fewest), _favourites(ours, theirs)
    families = [family for family in map(list, found) if family]
    for family in families:
        worst = min(family, key=lambda split: split.chance)
        if worst.chance * 2 * len(family) * len(families) <= alpha:  # 2: too many, or too few
            draws.fail(
                f"expected one distribution, but saw {worst.ours} of draw's values and "
                f"{worst.theirs} of other's {worst.where}; the chance of that is {worst.chance:.2g}"
            )
    check_labels_repeat(draws, ours + theirs)


def _ranges(ours: Sequence[Any], theirs: Sequence[Any], fewest: float) -> Iterator[Split]:
    """The numbers between neighbouring cuts, and between each cut and the nearer end."""
    own = sorted(filter(is_number, ours))
    pool = sorted([*own, *filter(is_number, theirs)])
    if not (size := len(pool)):
        return
    ranks, tail = [size * i // 100 for i in range(100)], size / 100
    while (tail := tail * _TAIL_STEP) >= fewest:
        ranks += [int(tail), size - int(tail)]
    # A cut cannot part equal values. It goes below them, or above if that is nearer its rank.
    sides = ((r, bisect_left(pool, pool[r]), bisect_right(pool, pool[r])) for r in ranks)
    cuts = sorted({size, *(low if r - low < high - r else high for r, low, high in sides)})
    outer = ((0, cut) if 2 * cut < size else (cut, size) for cut in cuts[1:-1])
    for start, end in sorted({(0, size), *outer, *zip(cuts, cuts[1:])}):
        low, high = pool[start], pool[end - 1]
        count = bisect_right(own, high) - bisect_left(own, low)
        where = f"from {check.show(low)} to {check.show(high)}"
        where = f"equal to {check.show(low)}" if low == high else where
        yield Split(where, count, end - start - count, len(ours))


def _values(ours: Sequence[Any], theirs: Sequence[Any], fewest: float) -> Iterator[Split]:
    own = Counter(ours)
    for x, count in (own + Counter(theirs)).items():
        if count >= fewest:
            yield Split(f"equal to {check.show(x)}", own[x], count - own[x], len(ours))


def _favourites(ours: Sequence[Any], theirs: Sequence[Any]) -> Iterator[Split]:
    half = len(ours) // 2
    views = {"values": [list(map(_coarse, sample)) for sample in (ours, theirs)]}
    if all(isinstance(x, int) for sample in (ours, theirs) for x in sample):
        remainders = [[x % _MODULUS for x in sample] for sample in (ours, theirs)]
        views[f"remainders modulo {_MODULUS}"] = remainders
    for what, samples in views.items():
        first, second = (Counter(sample[:half]) for sample in samples)
        for name, favoured in (("draw", first - second), ("other", second - first)):
            a, b = (sum(map(favoured.__contains__, sample[half:])) for sample in samples)
            where = (
                f"in the second half of the run, among the {what} that {name} favoured in the "
                "first, as if one sampler skips some values or favours others"
            )
            yield Split(where, a, b, len(ours) - half)


def _coarse(x: Any) -> Any:
    if not isinstance(x, float) or not x % 1 > 0:  # labels, whole numbers and infinities stay
        return x
    fraction, exponent = math.frexp(x)
    return math.ldexp(round(fraction * 2**_BITS), exponent - _BITS)
