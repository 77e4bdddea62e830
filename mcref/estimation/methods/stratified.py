"""Stratified sampling: cut the inputs into cells of equal probability, and give each its share.

Only the variance within cells is left, so the error is never larger than Plain's. We visit the
cells in turn and put two points in each, for the gap within a pair measures that variance:

    term = (f(x1) - f(x2)) / 2        stderr^2 = sum of term^2 / pairs^2

There are strata^dimension cells, so this suits a few inputs; for many, use a Latin hypercube.

The plain form is `stratified` in mcref/textbook/variance_reduction.py.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import count
from random import Random

from ... import _arguments as check
from ...running.calls import Columns
from ...running.job import Block, Layout
from ...running.settings import MOST_DRAWS, Sizes
from ...summaries.covariance import RunningCovariance
from ...summaries.means import Errors, errors_about_zero
from ...transforms.points import grid_columns
from .base import Design, Group, Points

_GOLDEN = (5**0.5 - 1) / 2  # steps of this share of a circle spread out most evenly


class Stratified(Points):
    """`strata` cells of equal probability on each axis. n rounds up to whole pairs in each.

    >>> import math, mcref as mc
    >>> result = mc.estimate(math.exp, mc.Uniform(), method=Stratified(10), rng=1)
    >>> round(result.variance_reduction, -1)
    90.0
    """

    strata: int
    _group = Group.CELL

    def __init__(self, strata: int) -> None:
        self._freeze(strata=check.count("strata", strata, 1, MOST_DRAWS))

    def _layout(self, width: int, sizes: Sizes) -> Layout:
        visit = 2 * self.strata ** min(width, 64)  # a pair in every cell; 2^64 is past any n
        if visit > sizes.most:
            raise ValueError(
                f"too many cells for {'n' if sizes.n else 'max_n'}={sizes.most:,}: "
                f"Stratified makes {self.strata}^{width} of them, and needs two points in each. "
                "Use fewer strata, a larger n, or LatinHypercube"
            )
        if visit <= sizes.block_size:
            return Layout(sizes.block_size // visit * visit, multiple=visit, least=visit)
        return Layout(2 * max(sizes.block_size // 2, 1), visit, multiple=visit, least=visit)

    def _points(self, design: Design, block: Block, rng: Random) -> Columns:
        cells = self.strata**design.width
        stride = 1
        if design.layout.round:  # a block visits only some cells, so let them span the cube
            stride = next(s for s in count(round(_GOLDEN * cells)) if math.gcd(s, cells) == 1)
        visited = [i // 2 * stride % cells for i in range(block.start, block.start + block.size)]
        return design.invert(grid_columns(visited, self.strata, design.width, rng))

    def _terms(self, f: list[float]) -> Columns:
        return [[first / 2 - second / 2 for first, second in zip(f[::2], f[1::2])]]

    def _errors(self, values: RunningCovariance, terms: Sequence[RunningCovariance]) -> Errors:
        return errors_about_zero(terms[0])
