"""The mean length of block that suits the stationary bootstrap of a series of n values.

Short blocks cut the correlation, which makes the variance too small by G / length. Long ones are
few, which makes it noisy. With R(k) the autocovariance at lag k, the squared error is least at

    length = (n (G / g)^2)^(1/3)        G = sum of |k| R(k)        g = sum of R(k)

over all lags of either sign (Politis and White, 2004, as corrected by Patton, Politis and White,
2009). Far lags are mere noise. So we find the lag m at which the correlations fall quiet, give full
weight up to it, and taper to none at 2 m. The constants are those of Patton's program.

It fails when the series is too short to show its slowest swing, or if its only correlation comes
after five quiet lags, as that of a season may.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache
from operator import mul

from .autocorrelation import standardized

_QUIET_LAGS = 5  # in a row


def best_block_length(series: Sequence[float]) -> float:
    """From 1 up to 3 sqrt(n), or n / 3 if that is less."""
    n, (scores,) = len(series), standardized([series])

    @cache
    def covariance(lag: int) -> float:
        return math.fsum(map(mul, scores, scores[lag:])) / n

    def falls_quiet(m: int) -> bool:
        noise = 2 * math.sqrt(math.log10(n) / n) * covariance(0)
        return all(abs(covariance(m + k)) <= noise for k in range(_QUIET_LAGS))

    farthest = math.ceil(math.sqrt(n)) + _QUIET_LAGS
    m = next(filter(falls_quiet, range(1, farthest)), farthest)
    width = min(2 * m, farthest)
    tapered = {k: min(1, 2 * (1 - k / width)) * covariance(k) for k in range(1, width)}
    big_g = 2 * math.fsum(k * r for k, r in tapered.items())
    g = covariance(0) + 2 * math.fsum(tapered.values())
    length = (n * (big_g / g) ** 2) ** (1 / 3) if g else 1.0
    return min(max(length, 1.0), math.ceil(min(3 * math.sqrt(n), n / 3)))
