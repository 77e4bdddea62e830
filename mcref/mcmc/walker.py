"""The two parts of any random-walk Metropolis: a point that moves, and a step that is tuned."""

from __future__ import annotations

import math
from random import Random

from ..transforms.normal import box_muller
from .densities import Target, Vector

_BEST_RATE = 0.4  # the best in one dimension is 0.44, and the optimum is flat


class Walker:
    """A point x, with the log density `here`."""

    def __init__(self, target: Target, x: Vector, rng: Random) -> None:
        self.target, self._random = target, rng.random
        self.x, self.here = x, target(x)

    def normal(self) -> float:
        return box_muller(self._random(), self._random())[0]

    def try_move(self, y: Vector) -> tuple[float, bool]:
        """Metropolis' rule. It gives the chance that the move had, and whether it was taken."""
        there = self.target(y)
        chance = math.exp(min(there - self.here, 0.0))
        if taken := self._random() < chance:
            self.x, self.here = y, there
        return chance, taken


class Step:
    """A length, tuned until proposals are taken at a given rate.

    This is Robbins and Monro's rule, with Kesten's gain: it shrinks only when the correction
    changes sign, so a length that is wrong by many powers of ten is mended quickly.
    """

    def __init__(self, length: float, rate: float = _BEST_RATE) -> None:
        self.length, self._rate, self._miss, self._turns = length, rate, 0.0, 1

    def tune(self, chance: float) -> None:
        miss = chance - self._rate
        self._turns += miss * self._miss < 0
        self._miss = miss
        self.length *= math.exp(2 * miss / math.sqrt(self._turns))
