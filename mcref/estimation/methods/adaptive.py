"""Importance sampling that finds its own proposal, by the cross-entropy method (Rubinstein, 1997).

Any input with quantiles is a function of a standard normal z. The best proposal for z is in
proportion to goal(z) * density(z), where the goal is |f|, or 1 in an event and 0 outside. We cannot
draw from that, but we can weight any draws to stand for it, and fit normal laws to them:

    1. draw a round of points from the proposal
    2. weight each point so far by goal * density / (the mean of all the proposals so far)
    3. cluster them, fit a normal law to each cluster, and take that mixture as the next proposal

A share of every proposal is one wide law, which looks for regions that the others have missed, and
keeps the weights bounded. A region that the pilot never finds is left to that share alone, and with
many inputs it may go unseen.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from random import Random

from ...distributions.base import Distribution
from ...numerics.floats import log_sum
from ...numerics.normal import normal_ppfs
from ...running.calls import Columns
from ...transforms.normal import normals
from ..learning.clusters import Point, clusters
from ..learning.gaussians import Gaussian, Mixture, fit
from ..learning.pilot import Map, Pilot, tempered
from .base import Learner

_ROUNDS = 10
_WIDE_SHARE, _WIDE_SHARE_IN_PILOT = 0.1, 0.2
_MOST_PARTS = 16
_BOLD = 1.3  # in the pilot a part is at least this long, so that the levels climb fast
_MOST_FITTED = 2500  # points; more would cost much and teach little
_LEAST_EFFECTIVE = 40  # points behind a fit
_EVENNESS = 0.75  # shares are raised to this power, so that a small region keeps its part


class Adaptive(Learner):
    """For rare events and heavy tails. `details["pilot"]` is the part of n spent on learning.

    Give an event as a number with `above` or `below`, which tells it how near a miss was.

    >>> import mcref as mc
    >>> inputs = [mc.Normal(), mc.Normal()]
    >>> rare = mc.probability(min, inputs, above=4, method=Adaptive(), n=5000, rng=1)
    >>> mc.Normal().sf(4) ** 2 in rare.interval, rare.details["pilot"]
    (True, 2000)
    """

    _extra = 1  # uniform, which chooses a part of the mixture
    _most_inputs = 2000

    def _learn(self, pilot: Pilot) -> Map:
        width, rng = pilot.width, pilot.rng
        wide = Gaussian.centred(width, 1 + 2 * min(math.sqrt(2 / width), 1))
        proposal, pool = Mixture([0.5, 0.5], [Gaussian.centred(width, 1), wide]), _Pool()
        for turn, size in enumerate(pilot.rounds(_ROUNDS), 1):
            choices = [(i + 0.5) / size for i in range(size)]
            points = proposal.points(choices, [normals(width, rng) for _ in choices])
            pool.add(proposal, points, pilot.scores_of(_inputs(pilot.laws, points)))
            goals = pilot.goal.values(pool.scores, size, pool.log_weights)
            if chosen := [i for i, goal in enumerate(goals) if goal]:
                chosen = chosen[:: 1 + len(chosen) // _MOST_FITTED]
                logs = [math.log(goals[i]) + x for i, x in zip(chosen, pool.log_weights(chosen))]
                shares, parts = _fitted([pool.points[i] for i in chosen], logs, rng)
                rest = _WIDE_SHARE if turn == _ROUNDS else _WIDE_SHARE_IN_PILOT
                if turn < _ROUNDS:
                    parts = [part._replace(stretch=max(part.stretch, _BOLD)) for part in parts]
                proposal = Mixture([*(x * (1 - rest) for x in shares), rest], [*parts, wide])
        return partial(_draw, pilot.laws, proposal)


def _fitted(
    points: list[Point], logs: list[float], rng: Random
) -> tuple[list[float], list[Gaussian]]:
    weights = tempered(logs, _LEAST_EFFECTIVE)
    count = min(max(int(len(points) / (10 + len(points[0]))), 1), _MOST_PARTS)
    groups = clusters(points, weights, count, rng)
    masses = [math.fsum(weights[i] for i in group) ** _EVENNESS for group in groups]
    parts = [
        fit([points[i] for i in x], tempered([logs[i] for i in x], _LEAST_EFFECTIVE))
        for x in groups
    ]
    return [mass / math.fsum(masses) for mass in masses], parts


def _draw(
    laws: Sequence[Distribution], proposal: Mixture, uniforms: Columns
) -> tuple[Columns, list[float]]:
    choices, *others = uniforms
    points = proposal.points(choices, list(zip(*map(normal_ppfs, others))))
    return _inputs(laws, points), [-x for x in proposal.log_ratios(points)]


def _inputs(laws: Sequence[Distribution], points: Sequence[Point]) -> Columns:
    columns = map(list, zip(*points))
    return [law._at_normals([next(columns) for _ in range(law._width)]) for law in laws]


class _Pool:
    """The points of all rounds, each weighted as if it came from the mean of their proposals."""

    def __init__(self) -> None:
        self.proposals: list[Mixture] = []
        self.points: list[Point] = []
        self.scores: list[float] = []
        self._ratios: list[list[float]] = []  # for each point, those of the proposals yet tried

    def add(self, proposal: Mixture, points: Sequence[Point], scores: list[float]) -> None:
        self.proposals.append(proposal)
        self.points += points
        self.scores += scores
        self._ratios += [[] for _ in points]

    def log_weights(self, chosen: list[int]) -> list[float]:
        for k, proposal in enumerate(self.proposals):
            new = [i for i in chosen if len(self._ratios[i]) == k]
            for i, ratio in zip(new, proposal.log_ratios([self.points[i] for i in new])):
                self._ratios[i].append(ratio)
        return [math.log(len(self.proposals)) - log_sum(self._ratios[i]) for i in chosen]
