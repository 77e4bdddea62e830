"""Stratified sampling: cut the inputs into cells of equal probability, and give each its share.

Only the variance within cells is left, so the error is never larger than Plain's. We visit the
cells in turn and put two points in each, for the difference of a pair measures that variance:

    stderr^2 = sum of (f(x1) - f(x2))^2 / n^2

There are strata^dimension cells, so this suits a few inputs; for many, use a Latin hypercube.
"""

from __future__ import annotations

import math
from itertools import count
from random import Random

from ... import _arguments as check
from ...transforms.points import grid_columns
from ..plan import Block, Finding, Plan, Tally, watch_terms
from ..problem import Problem
from ..settings import MOST_DRAWS
from .base import Method, SpreadPlan
from .outermost import allow_for_outermost

_OUTERMOST = 30  # gaps from each end that count toward the degrees of freedom
_GOLDEN = (5**0.5 - 1) / 2  # steps of this share of a circle spread out most evenly


class Stratified(Method):
    """`strata` cells of equal probability on each axis. n rounds up to whole pairs in each."""

    strata: int

    def __init__(self, strata: int) -> None:
        self._freeze(strata=check.count("strata", strata, 1, MOST_DRAWS))

    def _plan(self, problem: Problem) -> Plan:
        return _Cells(self, problem)


class _Cells(SpreadPlan):
    def __init__(self, method: Stratified, problem: Problem) -> None:
        super().__init__(method, problem)
        self.strata = method.strata
        self.cells = self.strata**problem.width
        self.multiple = self.least = 2 * self.cells
        self.stride = 1

    def lay_out(self, block_size: int, n: int | None, most: int) -> tuple[int, int]:
        if self.multiple > (n or most):
            raise ValueError(
                f"too many cells for {'n' if n else 'max_n'}={n or most:,}: Stratified makes "
                f"{self.strata}^{self.problem.width} of them, and needs two points in each. Use "
                "fewer strata, a larger n, or LatinHypercube"
            )
        if self.multiple <= block_size:
            return super().lay_out(block_size, n, most)
        # A block visits only some cells. The first must still see the whole cube, for it is what
        # a checkpoint knows f by, and where we look for jumps.
        strides = count(round(_GOLDEN * self.cells))
        self.stride = next(s for s in strides if math.gcd(s, self.cells) == 1)
        return max(2, block_size // 2 * 2), self.multiple

    def block(self, block: Block, rng: Random) -> Tally:
        numbers = range(block.start, block.start + block.size)
        cells = [i // 2 * self.stride % self.cells for i in numbers]
        uniforms = grid_columns(cells, self.strata, self.problem.width, rng)
        values = self.problem.evaluate(self.problem.invert(uniforms))
        half_gaps = [x / 2 - y / 2 for x, y in zip(values[::2], values[1::2])]
        return {**self.watch(block, values, uniforms[0]), **watch_terms(half_gaps)}

    def estimate(self, tally: Tally, n: int, confidence: float) -> Finding:
        gaps = tally["terms"]
        # A few cells may hold nearly all the variance, as the end cells of an unbounded input do.
        # Then the error rests on few pairs, and Satterthwaite's degrees of freedom say how few.
        outer = tally["outer terms"].outermost(_OUTERMOST) if gaps._size else []
        lumpiness = math.fsum(((gap / gaps._size) ** 2 / gaps.n) ** 2 for gap in outer)
        df = max(1 / max(lumpiness, 1 / gaps.n), 1)
        finding = self.finding(tally, gaps._size / math.sqrt(gaps.n), df, confidence)
        points = n // self.cells
        return allow_for_outermost(finding, self.problem, tally["extremes"], points, math.inf)

    def independent_terms(self, n: int) -> int:
        return n  # no hit in any cell is at least as unlikely as no hit in n plain draws
