"""Randomised quasi-Monte Carlo: Sobol points, which fill the cube far more evenly than chance.

For a smooth f the error falls nearly as n^(-3/2), against n^(-1/2). One point set gives no measure
of its own error, so the run is several independent scrambles, and each one's mean is one term:

    stderr = sd(replicate means) / sqrt(replicates)

A replicate's size is a power of two. Each block takes the next stretch of every replicate, so a run
doubles without throwing anything away.
"""

from __future__ import annotations

from random import Random

from ... import _arguments as check
from ...generators.streams import stream
from ...summaries.moments import RunningStats, summarize_block
from ...transforms.sobol import INDEX_BITS, MOST_DIMENSIONS, scramble_seed, sobol_columns
from ..plan import Block, Plan, Tally
from ..problem import Problem
from .replicates import Replicated, ReplicatePlan


class Sobol(Replicated):
    """`replicates` scrambled Sobol sequences. n rounds up to replicates times a power of two."""

    def _plan(self, problem: Problem) -> Plan:
        return _Scrambles(self, problem)


class _Scrambles(ReplicatePlan):
    def __init__(self, method: Sobol, problem: Problem) -> None:
        super().__init__(method, problem)
        check.count("the number of inputs to Sobol", problem.width, 1, MOST_DIMENSIONS)

    def round_up(self, n: int) -> int:
        return self.replicates << ((n - 1) // self.replicates).bit_length()

    def round_down(self, n: int) -> int:
        doublings = max((n // self.replicates).bit_length() - 1, 0)
        return self.replicates << min(doublings, INDEX_BITS)

    def lay_out(self, block_size: int, n: int | None, most: int) -> tuple[int, int]:
        check.count("n, for Sobol,", n or 1, 1, self.replicates << INDEX_BITS)
        self.least = 1 if n else self.replicates
        size = self.round_down(block_size)
        return size, size

    def begin(self, source: int | Random) -> None:
        self.seed = scramble_seed(source) if isinstance(source, Random) else source

    def block(self, block: Block, rng: Random) -> Tally:
        start, size = block.start // self.replicates, block.size // self.replicates
        parts, everything, places = {}, [], []
        for r in range(self.replicates):
            uniforms = sobol_columns(start, size, self.problem.width, stream(self.seed, r))
            values = self.problem.evaluate(self.problem.invert(uniforms))
            parts[f"replicate {r}"] = summarize_block(values)
            everything += values
            places += uniforms[0]
        return {**parts, **self.watch(block, everything, places)}

    def means(self, tally: Tally) -> RunningStats:
        return RunningStats(tally[f"replicate {r}"].mean for r in range(self.replicates))

    def independent_terms(self, n: int) -> int:
        return self.replicates
