"""Vegas (Lepage, 1978): stretch each axis, so that more points fall where the integrand is large.

On each axis a map x(y) takes equal bins of a uniform y to unequal ones, and a point's weight is the
product of the maps' slopes. The variance is least when every bin has the same mean square term. So
after each round the edges move, to give each new bin an equal part of

    mass of an old bin = sqrt(mean of (f * w)^2 over its points)

Lepage's map is straight within a bin, so its slope jumps. Ours is a smooth curve through the same
edges, which keeps f * w continuous, as Sobol points need.

Each axis is learnt on its own. That finds one peak, but not a ridge along a diagonal; and two peaks
in d dimensions look like 2^d.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Sequence
from functools import partial
from itertools import accumulate
from operator import add

from ...distributions.base import Distribution
from ...numerics.floats import clamp
from ...running.calls import Columns
from ...transforms.points import hypercube_columns
from ...transforms.uniform import NEAR_ONE
from ..learning.pilot import Map, Pilot, kish_size, tempered
from ..learning.splines import Edges, through
from .base import Learner, invert

_FEWEST_ROUNDS, _MOST_ROUNDS = 3, 12
_POINTS_TO_A_ROUND = 160  # at least, if there are enough for the fewest rounds
_MOST_BINS = 32
_POINTS_TO_A_BIN = 20  # at least, in a round
_BELIEF = 0.3  # in a bin as it stands, counted in points; it keeps an empty bin from vanishing
_SETTLING = 0.5  # of a full step, in the last rounds, which averages out their noise
_SMALLEST = 1e-300


class Vegas(Learner):
    """For an integrand with one peak. `details["pilot"]` is the part of n spent on learning.

    >>> import mcref as mc
    >>> line, method = (-math.inf, math.inf), mc.Sobol() + Vegas()
    >>> peak = mc.integrate(lambda x: math.exp(-((x - 50) ** 2)), line, method=method, rng=1)
    >>> round(peak.value**2, 3)
    3.142
    """

    _most_inputs = 2000

    def _learn(self, pilot: Pilot) -> Map:
        rounds = int(clamp(pilot.size // _POINTS_TO_A_ROUND, _FEWEST_ROUNDS, _MOST_ROUNDS))
        bins = int(clamp(pilot.size // rounds // _POINTS_TO_A_BIN, 2, _MOST_BINS))
        axes = [[i / bins for i in range(bins + 1)]] * pilot.width
        for turn, size in enumerate(pilot.rounds(rounds), 1):
            ys = hypercube_columns(size, pilot.width, pilot.rng)
            points, log_weights = _draw(pilot.laws, axes, ys)
            goals = pilot.goal.values(pilot.scores_of(points), size, partial(_some, log_weights))
            if live := [i for i, goal in enumerate(goals) if goal]:
                logs = [2 * (math.log(goals[i]) + log_weights[i]) for i in live]
                squares = tempered(logs, 4 * bins)
                step = _SETTLING if turn > rounds - _FEWEST_ROUNDS else 1.0
                axes = [
                    _moved(edges, [y[i] for i in live], squares, step) for edges, y in zip(axes, ys)
                ]
        return partial(_draw, pilot.laws, axes)


def _some(values: list[float], chosen: list[int]) -> list[float]:
    return [values[i] for i in chosen]


def _moved(edges: Edges, ys: list[float], squares: list[float], step: float) -> Edges:
    bins = len(edges) - 1
    sums = [_BELIEF * math.fsum(squares) / kish_size(squares)] * bins
    for y, square in zip(ys, squares):
        sums[int(y * bins)] += square
    smoothed = [a + 2 * b + c for a, b, c in zip([sums[0], *sums], sums, [*sums[1:], sums[-1]])]
    masses = [x ** (step / 2) for x in smoothed]
    before = [0.0, *accumulate(masses)]
    places = []
    for target in (before[-1] * k / bins for k in range(1, bins)):
        i = bisect_right(before, target) - 1
        places.append((i + (target - before[i]) / masses[i]) / bins)
    moved = [0.0, *through(edges, places)[0], 1.0]
    return moved if all(a < b for a, b in zip(moved, moved[1:])) else edges  # floats can run out


def _draw(
    laws: Sequence[Distribution], axes: list[Edges], ys: Columns
) -> tuple[Columns, list[float]]:
    uniforms, log_weights = [], [0.0] * len(ys[0])
    for edges, y in zip(axes, ys):
        xs, logs = through(edges, y)
        uniforms.append([clamp(x, _SMALLEST, NEAR_ONE) for x in xs])
        log_weights = list(map(add, log_weights, logs))
    return invert(laws, uniforms), log_weights
