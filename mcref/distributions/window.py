"""A law seen through a window:

    cdf(x) = P(low <= X <= x) / P(low <= X <= high)

Each probability is a difference of two tails. We take them from the side where they are small, and
in logs, so a window 40 or 400 standard deviations out works as well as one in the middle. This is
what `Truncated` comes down to when no simpler law will do.
"""

from __future__ import annotations

import math
from functools import cached_property
from random import Random
from typing import Any

from ..numerics.floats import EPSILON, clamp, log_complement, log_sum
from ..transforms.rejection import MOST_RETRIES, give_up
from .base import CONTINUOUS, Distribution, undefined
from .moments import numeric_moments

_REJECTION_FROM = 0.25  # with this much mass in the window, redrawing beats inverting
_CANCELS = 1e-2  # two tails that differ by less than this share lose digits when subtracted
_GAUSS_LEGENDRE = ((0.5 - 0.15**0.5, 5 / 18), (0.5, 8 / 18), (0.5 + 0.15**0.5, 5 / 18))


def log_between(dist: Distribution, low: float, high: float) -> float:
    """log P(low < X <= high)."""
    (below_low, above_low), (below_high, above_high) = map(dist._log_tails_anywhere, (low, high))
    larger, smaller = min((below_high, below_low), (above_low, above_high))
    if larger == -math.inf or low >= high:
        return -math.inf
    log_share = log_complement(smaller - larger)
    length = high - low
    smooth = dist._kind == CONTINUOUS and "pdf" in dist._offers and length < math.inf
    if smooth and larger - smaller < _CANCELS:
        # Integrate the density instead. It may have a kink here, so the result counts only if it
        # lies within the rounding error of the subtraction.
        terms = [math.log(w) + dist.logpdf(low + t * length) for t, w in _GAUSS_LEGENDRE]
        integral = log_sum(terms) + math.log(length)
        difference = math.exp(min(integral - larger, 0.0)) - math.exp(log_share)
        if abs(difference) < 64 * EPSILON * (1 - larger):
            return integral
    return larger + log_share


class Window(Distribution):
    """`dist` from low to high, which lie in its support and hold the mass exp(log_mass)."""

    dist: Distribution
    low: float
    high: float
    log_mass: float
    _before: float  # X >= low is X > _before

    def __init__(self, dist: Distribution, low: float, high: float) -> None:
        self._freeze(dist=dist, low=low, high=high)
        self._derive(_kind=dist._kind, _offers=dist._offers, _support=(low, high))
        self._derive(_before=dist._just_below(low))
        self._derive(log_mass=log_between(dist, self._before, high))

    @cached_property
    def _moments(self) -> tuple[float, float]:
        return numeric_moments(self, noise=-self.log_mass * EPSILON)  # the rounding of that log

    def _moment(self, name: str, value: float) -> float:
        if math.isnan(value):
            undefined(self, name)
        if math.isinf(value) and (self.high - self.low < math.inf or _is_finite(self.dist, name)):
            raise ValueError(f"the {name} of {self!r} is finite, but too heavy-tailed to integrate")
        return value

    def _mean(self) -> float:
        return self._moment("mean", self._moments[0])

    def _variance(self) -> float:
        return self._moment("variance", self._moments[1])

    def _logpdf(self, x: float) -> float:
        return self.dist.logpdf(x) - self.log_mass

    def _cdf(self, x: float) -> float:
        return math.exp(self._log_share(self._before, x))

    def _sf(self, x: float) -> float:
        return math.exp(self._log_share(x, self.high))

    def _log_tails(self, x: float) -> tuple[float, float]:
        return self._log_share(self._before, x), self._log_share(x, self.high)

    def _log_share(self, low: float, high: float) -> float:
        return min(log_between(self.dist, low, high) - self.log_mass, 0.0)

    def _ppf(self, p: float) -> Any:
        return self._quantile(p, False)

    def _isf(self, p: float) -> Any:
        return self._quantile(p, True)

    @cached_property
    def _masses(self) -> tuple[float, float, float]:
        """The probabilities below, in and above the window. Far out they underflow."""
        return self.dist.cdf(self._before), math.exp(self.log_mass), self.dist.sf(self.high)

    def _quantile(self, p: float, upper: bool) -> Any:
        """Map p to a quantile of `dist`; where that loses digits, search from there."""
        below, mass, above = self._masses
        left, right = (1 - p, p) if upper else (p, 1 - p)
        lower_tail, upper_tail = below + left * mass, above + right * mass
        tail = min(lower_tail, upper_tail)
        if tail < 1e-300:
            near, far = self._support if below > above else self._support[::-1]
            return self._search(p, upper, math.nextafter(near, far))
        x = self.dist._ppf(tail) if lower_tail < upper_tail else self.dist._isf(tail)
        x = clamp(x, self.low, self.high)
        if self._kind == CONTINUOUS and min(left, right) * mass > _CANCELS * tail:
            return x
        return self._search(p, upper, x)

    def _sample(self, n: int, rng: Random) -> list[Any]:
        if self.log_mass < math.log(_REJECTION_FROM):
            return super()._sample(n, rng)
        draws: list[Any] = []
        for _ in range(MOST_RETRIES):
            fresh = self.dist._sample(n - len(draws), rng)
            draws += [x for x in fresh if self.low <= x <= self.high]
            if len(draws) == n:
                return draws
        give_up("Truncated")

    def __repr__(self) -> str:
        return f"Truncated({self.dist!r}, {self.low!r}, {self.high!r})"


def _is_finite(dist: Distribution, moment: str) -> bool:
    try:
        return math.isfinite(getattr(dist, moment))
    except ValueError:
        return False
