"""The inverse of a rising function, as a table of polynomials: quick where a search is slow.

This is the idea of Derflinger, Hoermann and Leydold's PINV (2010). Evaluate p = tail(x) at eight
places in a cell, and fit x as a polynomial in p, so that no search is needed. Test the fit between
those places, and halve a cell that fails. One that goes on failing, as at a kink, is left to the
search, and so is all beyond the table's ends.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections import deque
from collections.abc import Sequence
from typing import Callable, Optional

from .floats import EPSILON

Cell = Optional[tuple[float, ...]]  # its first p and 1 / width, and coefficients from the highest

_DEGREE = 7
_PLACES = [(1 - math.cos(math.pi * i / _DEGREE)) / 2 for i in range(_DEGREE + 1)]  # Chebyshev's
_TESTS = (0.02, 0.5, 0.98)
_WIDEST = 0.35  # of a cell's p, between neighbouring places; on a straight line it is 0.22
_TOLERANCE = 3e-13  # of x, or of how far x moves as p doubles, whichever is less
_NOISE = 20 * EPSILON  # of p, from the function's own rounding
_MOST_FITS = 800
_DEEPEST = 12  # halvings of a first cell


class Inverse:
    """x for each p, where `knots` are some rising x that span the range to be tabulated."""

    def __init__(self, tail: Callable[[float], float], knots: Sequence[float]) -> None:
        found: dict[float, Cell] = {}
        waiting = deque((a, b, 0) for a, b in reversed(list(zip(knots, knots[1:]))) if a < b)
        for _ in range(_MOST_FITS):  # the likeliest cells first, in case the fits run out
            if not waiting:
                break
            a, b, depth = waiting.popleft()
            if cell := _fit(tail, a, b):
                found[a] = cell
            elif depth < _DEEPEST and a < (middle := _middle(a, b)) < b:
                waiting.extendleft([(a, middle, depth + 1), (middle, b, depth + 1)])
            else:
                found[a] = None
        found.update(dict.fromkeys([*(a for a, _, _ in waiting), knots[-1]]))
        self._starts = [tail(x) for x in sorted(found)]
        self._cells = [None, *(found[x] for x in sorted(found))]
        if self._starts != sorted(self._starts):  # it rises by less than its own rounding
            self._starts, self._cells = [], [None]

    def at(self, ps: Sequence[float], search: Callable[[float], float]) -> list[float]:
        starts, cells, xs = self._starts, self._cells, []
        for p in ps:
            if cell := cells[bisect_right(starts, p)]:
                first, scale, c7, c6, c5, c4, c3, c2, c1, c0 = cell
                t = (p - first) * scale
                x = ((((((c7 * t + c6) * t + c5) * t + c4) * t + c3) * t + c2) * t + c1) * t + c0
                xs.append(x)
            else:
                xs.append(search(p))
        return xs


def _middle(a: float, b: float) -> float:
    if (a > 0 and b > 4 * a) or (b < 0 and a < 4 * b):
        return math.copysign(math.sqrt(abs(a)) * math.sqrt(abs(b)), a)
    return a / 2 + b / 2


def _fit(tail: Callable[[float], float], a: float, b: float) -> Cell:
    if not b - a < math.inf:
        return None
    xs = [a + (b - a) * place for place in _PLACES[:-1]] + [b]
    ps = list(map(tail, xs))
    if not all(0 < later - p < _WIDEST * (ps[-1] - ps[0]) for p, later in zip(ps, ps[1:])):
        return None  # the tests would miss the stretch that holds most of the probability
    first, scale = ps[0], 1 / (ps[-1] - ps[0])
    coefficients = _through([(p - first) * scale for p in ps], [x - a for x in xs])
    coefficients[-1] = a
    reach = (b - a) * (ps[-1] * scale)
    allowed = _TOLERANCE * min(max(-a, b), reach) + _NOISE * reach + 2 * math.ulp(max(-a, b))
    for x in (a + (b - a) * place for place in _TESTS):
        t, fitted = (tail(x) - first) * scale, 0.0
        for c in coefficients:
            fitted = fitted * t + c
        if not abs(fitted - x) <= allowed < math.inf:
            return None
    return (first, scale, *coefficients)


def _through(ts: list[float], xs: list[float]) -> list[float]:
    """The polynomial through some points, by Newton's divided differences, highest power first."""
    for k in range(1, len(ts)):
        xs[k:] = [(xs[i] - xs[i - 1]) / (ts[i] - ts[i - k]) for i in range(k, len(ts))]
    coefficients = [xs[-1]]
    for t, x in zip(ts[-2::-1], xs[-2::-1]):  # multiply by (T - t), and add x
        coefficients = [high - t * low for high, low in zip([*coefficients, x], [0, *coefficients])]
    return coefficients
