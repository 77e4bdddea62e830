"""A mixture of normal laws, and the fit of one of its parts to weighted points.

A rare region lies far out in some direction. It is thin along that direction, for the density falls
steeply there, and across it much like the standard normal. So a part has a standard deviation for
each axis, and one more factor along the line from 0 to its mean.

With many axes most of what a sample shows is noise, and a proposal pays for all of it. So each
figure is shrunk toward the standard normal's, in the manner of James and Stein (1961).
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate, repeat
from operator import mul, sub, truediv
from typing import NamedTuple

from ...numerics.floats import clamp
from .clusters import Point, centre_of
from .pilot import kish_size

# A proposal narrower than sqrt(1/2) gives weights of infinite variance, unless the goal ends there.
_NARROWEST, _THINNEST, _WIDEST = 0.77, 0.6, 4.0
_ENDS = 2.5  # times the points' own sd is wide enough, even if that is below those floors
_TINY = 1e-12
_MARGIN = 1.15  # along the direction: too thin costs more than too thick
_CLEAR = 3.0  # standard errors, past which a figure is taken as it is
_PRIOR = 4.0  # points' worth of belief in a standard deviation of 1


class Gaussian(NamedTuple):
    mean: list[float]
    sds: list[float]
    direction: list[float]  # of length 1 or 0, once each axis is divided by its sd
    stretch: float

    @classmethod
    def centred(cls, width: int, sd: float) -> Gaussian:
        return cls([0.0] * width, [sd] * width, [0.0] * width, 1.0)

    def point(self, normals: Point) -> Point:
        more = (self.stretch - 1) * sum(map(mul, normals, self.direction))
        return tuple([m + sd * (z + more * e) for m, sd, e, z in zip(*self[:3], normals)])

    def log_densities(self, points: Sequence[Point]) -> list[float]:
        """Without the constant that all normal densities share."""
        mean, sds, direction, stretch = self
        height, squeeze = -math.fsum(map(math.log, [*sds, stretch])), stretch**-2 - 1
        unit, centre = sds[0], list(map(truediv, mean, sds))
        if len(set(sds)) > 1:
            unit = 1.0
            points = list(zip(*([x / sd for x in z] for z, sd in zip(zip(*points), sds))))
        # The part of a distance that lies along the direction follows from the law of cosines, by
        # the distance to a point one step on. That lets `math.dist` do all the work.
        here, on = ([unit * (c + step * e) for c, e in zip(centre, direction)] for step in (0, 1))
        near, far = (map(math.dist, points, repeat(tuple(place))) for place in (here, on))
        scale = 1 / (unit * unit)
        return [
            height - (scale * a * a + squeeze * (scale * (a * a - b * b) + 1) ** 2 / 4) / 2
            for a, b in zip(near, far)
        ]


class Mixture(NamedTuple):
    shares: list[float]
    parts: list[Gaussian]

    def points(self, choices: list[float], normals: Sequence[Point]) -> list[Point]:
        """A uniform chooses the part, which turns the standard normals into its own."""
        edges = list(accumulate(self.shares[:-1]))
        return [self.parts[bisect_right(edges, u)].point(z) for u, z in zip(choices, normals)]

    def log_ratios(self, points: Sequence[Point]) -> list[float]:
        """log(its density / the standard normal's) at each point."""
        logs = zip(*(part.log_densities(points) for part in self.parts))
        ratios, exp = [], math.exp
        for z, row in zip(points, logs):
            peak = max(row)
            total = sum([share * exp(x - peak) for share, x in zip(self.shares, row)])
            ratios.append(peak + math.log(total) + math.hypot(*z) ** 2 / 2)
        return ratios


def fit(points: Sequence[Point], weights: list[float]) -> Gaussian:
    size, centre = kish_size(weights), centre_of(points, weights)
    mean = _shrunk(centre, 1 / size)
    direction = _unit(mean)
    gaps = [list(map(sub, z, centre)) for z in points]
    alongs = [sum(map(mul, gap, direction)) for gap in gaps]
    across = [[(x - a * e) ** 2 for x, e in zip(gap, direction)] for gap, a in zip(gaps, alongs)]
    # Each axis's variance, had that along the direction been 1; and then what they have in common.
    variances = [_believed(x + e * e, size) for x, e in zip(centre_of(across, weights), direction)]
    logs = list(map(math.log, variances))
    (common,) = _shrunk([sorted(logs)[len(logs) // 2]], 3 / size / len(logs))
    own = _shrunk([x - common for x in logs], 2 / size)
    sds = [_safe(math.exp((common + x) / 2), _NARROWEST) for x in own]
    along = math.sqrt(_believed(centre_of([[a * a] for a in alongs], weights)[0], size))
    scaled = list(map(mul, direction, sds))
    stretch = _safe(_MARGIN * along, _THINNEST) / math.hypot(*scaled) if any(mean) else 1.0
    return Gaussian(mean, sds, _unit(scaled), stretch)


def _believed(variance: float, size: float) -> float:
    return math.pow(max(variance, _TINY), (size - 1) / (size - 1 + _PRIOR))


def _safe(sd: float, floor: float) -> float:
    return clamp(sd, min(floor, _ENDS * sd), _WIDEST)


def _shrunk(figures: Sequence[float], noise: float) -> list[float]:
    """Those that do not stand clear of their noise (a variance) keep only their signal's share."""
    limit = _CLEAR**2 * noise
    faint = [x * x for x in figures if x * x < limit]
    signal = max(1 - len(faint) * noise / sum(faint), 0.0) if any(faint) else 0.0
    return [x * signal if x * x < limit else x for x in figures]


def _unit(vector: list[float]) -> list[float]:
    length = math.hypot(*vector) or 1.0
    return [x / length for x in vector]
