"""What a learner aims at. The best proposal is in proportion to the inputs' density times a goal.

A question gives each pilot point a score, and its goal turns those into the goal's own values. A
rare event has none to show at first. So the goal is a ladder: the points whose scores pass a level,
which rises to the event as the proposal improves.
"""

from __future__ import annotations

import math
from itertools import accumulate
from typing import Callable

from ...numerics.floats import exp

_ELITE = 0.15  # the share of a round that passes the next level
_ROOM = 1.2  # aim at a tail this much larger than a quantile's, which has an error itself

LogWeights = Callable[[list[int]], list[float]]  # of some points; costly, so asked when needed


class Goal:
    """The size of the score, as for a mean."""

    if_never_met = ""  # why there is no point in going on, if the goal was 0 all through the pilot

    def values(self, scores: list[float], latest: int, log_weights: LogWeights) -> list[float]:
        """The goal at each point so far. The `latest` are those of the last round."""
        return list(map(abs, scores))


class Hit(Goal):
    """An event that is only true or false."""

    def __init__(self, advice: str) -> None:
        self.if_never_met = advice


class Positive(Goal):
    """The event that the score is above 0."""

    def values(self, scores: list[float], latest: int, log_weights: LogWeights) -> list[float]:
        return _passing(scores, min(_next_level(scores[-latest:]), 0.0))


class Top(Goal):
    """The highest scores, which make up this share of the probability."""

    def __init__(self, share: float) -> None:
        self.share = share

    def values(self, scores: list[float], latest: int, log_weights: LogWeights) -> list[float]:
        order = sorted(range(len(scores)), key=scores.__getitem__, reverse=True)
        masses = accumulate(exp(x) / len(scores) for x in log_weights(order))
        last = next((i for i, mass in zip(order, masses) if mass > _ROOM * self.share), order[-1])
        level = math.nextafter(scores[last], -math.inf)
        return _passing(scores, min(_next_level(scores[-latest:]), level))


def _next_level(scores: list[float]) -> float:
    return sorted(scores)[int((1 - _ELITE) * len(scores))]


def _passing(scores: list[float], level: float) -> list[float]:
    """Where scores tie at the level and none is above it, those that reach it must do."""
    if max(scores) <= level:
        return [float(score >= level) for score in scores]
    return [float(score > level) for score in scores]
