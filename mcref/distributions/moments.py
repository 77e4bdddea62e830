"""The mean and variance of a law that has no formula for them.

    E[g(X)] = integral from 0 to 1 of g(ppf(u)) du

Each half is integrated over t = -log(tail probability), in which even a heavy tail is smooth. A law
on few enough whole numbers is summed instead.
"""

from __future__ import annotations

import math
from functools import cache
from typing import Callable

from ..numerics.floats import LARGEST
from ..numerics.quadrature import integrate
from .base import INTEGER, Distribution

_NEGLIGIBLE = 1e-20  # the tail that a sum leaves out
_MOST_TERMS = 100_000
_ACCURACY = 1e-13
_SETTLED = 1e-9  # the share of an integral that its last stretch may carry


def numeric_moments(
    dist: Distribution, depth: float = 1e-300, noise: float = 0.0
) -> tuple[float, float]:
    """The mean and variance, looking no deeper into a tail than the probability `depth`.

    A moment whose integral has not settled by then is infinite, or NaN if both tails diverge.
    `noise` is the error of a quantile, as a share of the law's spread.
    """
    centre = dist._ppf(0.5)  # distances from here do not cancel
    if dist._kind == INTEGER and dist._isf(_NEGLIGIBLE) - dist._ppf(_NEGLIGIBLE) < _MOST_TERMS:
        atoms = range(dist._ppf(_NEGLIGIBLE), dist._isf(_NEGLIGIBLE) + 1)
        masses = [(dist.pdf(k), k - centre) for k in atoms]
        first, second = (math.fsum([p * d**power for p, d in masses]) for power in (1, 2))
    else:
        spread = dist._isf(0.25) / 2 - dist._ppf(0.25) / 2 if noise > _ACCURACY else 0.0
        grain = max(1.0 if dist._kind == INTEGER else 4 * math.ulp(centre), 4 * noise * spread)
        halves = [_half(q, centre, grain, depth) for q in (dist._ppf, dist._isf)]
        first, second = map(sum, zip(*halves))
    return centre + first, second - first * first if second < math.inf else math.inf


def _half(
    quantile: Callable[[float], float], centre: float, grain: float, depth: float
) -> list[float]:
    """The mean distance and mean squared distance from the centre, over one half of the law."""

    @cache
    def distance(t: float) -> float:
        gap = quantile(math.exp(-t)) - centre
        # Held at the largest float, a tail that has overflowed would seem to die away.
        return gap if abs(gap) < LARGEST else math.copysign(math.inf, gap)

    def first(t: float) -> float:
        return math.exp(-t) * distance(t)

    return [
        _to_infinity(first, lambda t: grain * math.exp(-t), depth),
        _to_infinity(lambda t: first(t) * distance(t), lambda t: 2 * grain * abs(first(t)), depth),
    ]


def _to_infinity(
    f: Callable[[float], float], noise: Callable[[float], float], depth: float
) -> float:
    """The integral from log 2 outward, a stretch at a time, until it has died away."""
    total, start, end = 0.0, math.log(2), -math.log(depth)
    while start < end:
        stop = min(start + 1 + start / 4, end)
        size = abs(total) + max(abs(f(start + (stop - start) * i / 8)) for i in range(9))
        if size == math.inf:
            return math.copysign(size, f(stop))
        # Besides its own rounding, a quantile carries that of the log tail that it was found from,
        # and one that is computed from 1 - p is uncertain by a share depth / p.
        blur = _ACCURACY * stop * size + depth * math.exp(stop) * abs(f(stop))
        total += integrate(f, start, stop, noise(start) + noise(stop) + blur)
        start = stop
        if abs(f(stop)) < _NEGLIGIBLE * abs(total):
            break
    settled = abs(f(start)) <= _SETTLED * abs(total) + noise(start)
    return total if settled else math.copysign(math.inf, total)
