"""Latin hypercube sampling: stratify every input at once, each on its own axis.

It removes the part of the variance that is a sum of one-input effects, in any dimension, and is
never much worse than Plain. The points of one hypercube are dependent, so the run is several
independent hypercubes, and each one's mean is one term (see replicates.py).

A hypercube cannot be enlarged, so a run to a tolerance adds more of a fixed size.
"""

from __future__ import annotations

from random import Random

from ... import _arguments as check
from ...summaries.moments import RunningStats, summarize_block
from ...transforms.points import hypercube_columns
from ..plan import Block, Plan, Tally
from ..problem import Problem
from .replicates import Replicated, ReplicatePlan

_SIZE_UNDER_TOLERANCE = 1024


class LatinHypercube(Replicated):
    """`replicates` independent hypercubes, of n / replicates points each."""

    def _plan(self, problem: Problem) -> Plan:
        return _Hypercubes(self, problem)


class _Hypercubes(ReplicatePlan):
    """Each block is one hypercube."""

    rigid = True

    def lay_out(self, block_size: int, n: int | None, most: int) -> tuple[int, int]:
        if n is None:
            self.size = max(1, min(_SIZE_UNDER_TOLERANCE, most // self.replicates))
            self.multiple, self.least = self.size, self.size * self.replicates
        else:
            self.size = -(-check.size("n, for LatinHypercube,", n) // self.replicates)
            self.multiple, self.least = self.replicates, 1
        return self.size, self.size

    def block(self, block: Block, rng: Random) -> Tally:
        uniforms = hypercube_columns(block.size, self.problem.width, rng)
        tally = self.watch(block, self.problem.evaluate(self.problem.invert(uniforms)), uniforms[0])
        return {**tally, "terms": summarize_block([tally["values"].mean])}

    def means(self, tally: Tally) -> RunningStats:
        means: RunningStats = tally["terms"]
        return means

    def independent_terms(self, n: int) -> int:
        return n // self.size
