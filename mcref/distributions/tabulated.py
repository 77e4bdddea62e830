"""Quantiles from a table, for a long run on a law whose own are found by a search.

A continuous law gets an interpolant of each tail (see numerics/interpolation.py), which agrees with
the search to about 1e-12. A count needs only a list of its cdf, which agrees exactly.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from functools import partial
from typing import Any

from ..numerics.interpolation import Inverse
from .base import CONTINUOUS, INTEGER, Distribution

_OCTAVES = 13  # of each tail; beyond them lies one draw in 8,000, and that is searched for
_LONGEST = 5000  # counts in a table


def tabulated(law: Distribution) -> Distribution:
    """A stand-in for the law under `_invert`, or the law itself if no table suits it."""
    tails = [2.0**-k for k in range(_OCTAVES + 1, 0, -1)]
    if law._kind == CONTINUOUS:
        return _Interpolated(law, tails)
    if law._kind == INTEGER and (last := law._isf(tails[0])) - law._ppf(tails[0]) < _LONGEST:
        return _Listed(law, range(law._ppf(tails[0]) - 1, last + 1))
    return law


def _knots(quantiles: list[float], seams: list[float]) -> list[float]:
    """No cell may span a seam: a gap and a bump beside it could hide between the fit's places."""
    return sorted([*quantiles, *(x for x in seams if quantiles[0] < x < quantiles[-1])])


class _StandIn(Distribution):
    law: Distribution

    def __init__(self, law: Distribution) -> None:
        self._freeze(law=law)
        self._derive(_kind=law._kind, _support=law._support)


class _Interpolated(_StandIn):
    """Each half of the law has its own table, in its own tail. The upper one is of -x."""

    _lower: Inverse
    _upper: Inverse

    def __init__(self, law: Distribution, tails: list[float]) -> None:
        super().__init__(law)
        seams = law._seams()
        lower = Inverse(law.cdf, _knots(list(map(law._ppf, tails)), seams))
        upper = Inverse(
            lambda x: law.sf(-x), _knots([-law._isf(p) for p in tails], [-x for x in seams])
        )
        self._derive(_lower=lower, _upper=upper)

    def _invert(self, columns: Sequence[list[float]], mirrored: bool) -> list[Any]:
        (us,) = columns
        small, large = [u for u in us if u <= 0.5], [1 - u for u in us if u > 0.5]
        near, far = (
            iter(self._tail(ps, upper)) for ps, upper in ((small, mirrored), (large, not mirrored))
        )
        return self._finite([next(near) if u <= 0.5 else next(far) for u in us])

    def _tail(self, ps: list[float], upper: bool) -> list[float]:
        if upper:
            return [-x for x in self._upper.at(ps, lambda p: -self.law._isf(p))]
        return self._lower.at(ps, self.law._ppf)


class _Listed(_StandIn):
    _counts: range
    _cdfs: list[float]
    _sfs: list[float]  # negated, so that they rise too

    def __init__(self, law: Distribution, counts: range) -> None:
        super().__init__(law)
        cdfs, sfs = list(map(law.cdf, counts)), [-law.sf(k) for k in counts]
        self._derive(_counts=counts, _cdfs=cdfs, _sfs=sfs)

    def _invert(self, columns: Sequence[list[float]], mirrored: bool) -> list[Any]:
        (us,), first, size = columns, self._counts.start, len(self._counts)
        search = self.law._isf if mirrored else self.law._ppf
        find = partial(bisect_left, self._sfs if mirrored else self._cdfs)
        places = map(find, [-u for u in us] if mirrored else us)
        return [first + i if 0 < i < size else search(u) for i, u in zip(places, us)]
