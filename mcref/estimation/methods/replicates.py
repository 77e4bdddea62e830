"""What Latin hypercubes and Sobol points share: the error comes from independent replicates.

    stderr = sd(replicate means) / sqrt(replicates)

With an unbounded f that is often too small, so the interval has a floor (see outermost.py).
"""

from __future__ import annotations

from ... import _arguments as check
from ...summaries.moments import RunningStats
from ..plan import Finding, Tally
from ..problem import Problem
from .base import Method, SpreadPlan
from .outermost import allow_for_outermost

_MOST_REPLICATES = 100_000


class Replicated(Method):
    replicates: int

    def __init__(self, replicates: int = 16) -> None:
        self._freeze(replicates=check.count("replicates", replicates, 2, _MOST_REPLICATES))


class ReplicatePlan(SpreadPlan):
    def __init__(self, method: Replicated, problem: Problem) -> None:
        super().__init__(method, problem)
        self.replicates = method.replicates

    def means(self, tally: Tally) -> RunningStats:
        raise NotImplementedError

    def estimate(self, tally: Tally, n: int, confidence: float) -> Finding:
        means = self.means(tally)
        finding = self.finding(tally, means.stderr, means.n - 1, confidence)
        return allow_for_outermost(finding, self.problem, tally["extremes"], means.n, means.n - 1)
