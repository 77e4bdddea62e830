"""Weighted k-means (Lloyd, 1982), started as by Arthur and Vassilvitskii (2007)."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate, combinations, repeat
from operator import mul
from random import Random

from .pilot import kish_size

Point = Sequence[float]

_STEPS = 4
_APART = 2.0  # the halves of a standard normal cloud have centres 1.6 apart


def centre_of(points: Sequence[Point], weights: Sequence[float]) -> tuple[float, ...]:
    total = math.fsum(weights)
    return tuple(math.fsum(map(mul, column, weights)) / total for column in zip(*points))


def clusters(points: Sequence[Point], weights: list[float], k: int, rng: Random) -> list[list[int]]:
    """The indexes of the points in each of at most k clusters."""
    centres: list[Point] = []
    nearest = [1.0] * len(points)
    for _ in range(k):  # each centre is likely to be far from those before it
        odds = list(accumulate(w * d * d for w, d in zip(weights, nearest)))
        centres.append(points[bisect_left(odds, rng.random() * odds[-1])])
        distances = map(math.dist, points, repeat(centres[-1]))
        nearest = list(map(min, nearest, distances) if centres[1:] else distances)
    for _ in range(_STEPS if k > 1 else 1):
        members: list[list[int]] = [[] for _ in centres]
        columns = (map(math.dist, points, repeat(centre)) for centre in centres)
        for i, row in enumerate(zip(*columns)):
            members[row.index(min(row))].append(i)
        members = [group for group in members if any(weights[i] for i in group)]
        centres = [centre_of([points[i] for i in x], [weights[i] for i in x]) for x in members]
    return _merged(points, weights, members)


def _merged(
    points: Sequence[Point], weights: list[float], groups: list[list[int]]
) -> list[list[int]]:
    """k-means cuts up even one round cloud. Join clusters whose centres are no farther apart."""

    def described(group: list[int]) -> tuple[list[int], Point, float]:
        own = [weights[i] for i in group]
        noise = 2 * len(points[0]) / kish_size(own)  # twice the centre's own squared error
        return group, centre_of([points[i] for i in group], own), noise

    found = list(map(described, groups))
    while len(found) > 1:
        gap, i, j = min(
            (math.dist(a[1], b[1]) ** 2 - a[2] - b[2], i, j)
            for (i, a), (j, b) in combinations(enumerate(found), 2)
        )
        if gap > _APART**2:
            break
        found[i] = described(found[i][0] + found.pop(j)[0])
    return [group for group, _, _ in found]
