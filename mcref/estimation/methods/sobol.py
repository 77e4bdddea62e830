"""Randomised quasi-Monte Carlo: Sobol points, which fill the cube far more evenly than chance.

For a smooth f the error falls nearly as n^(-3/2), against n^(-1/2). One point set gives no measure
of its own error, so the run is several independent scrambles:

    stderr = sd(replicate means) / sqrt(replicates)

A replicate's size is a power of two. Each block takes the next stretch of every replicate, so a run
doubles without throwing anything away.
"""

from __future__ import annotations

from random import Random

from ...generators.streams import stream
from ...running.calls import Columns
from ...running.job import Block
from ...transforms.sobol import INDEX_BITS, MOST_DIMENSIONS, sobol_columns
from .base import Design, Extensible


class Sobol(Extensible):
    """`replicates` scrambled Sobol sequences. n rounds up to replicates times a power of two.

    >>> import math, mcref as mc
    >>> result = mc.estimate(math.exp, mc.Uniform(), method=Sobol(), n=10_000, rng=1)
    >>> result.n, round(result.value, 5)
    (16384, 1.71828)
    """

    _most_inputs, _index_bits = MOST_DIMENSIONS, INDEX_BITS

    def _points(self, design: Design, block: Block, rng: Random) -> Columns:
        start, size = block.start // self.replicates, block.size // self.replicates
        u: Columns = [[] for _ in range(design.width)]
        for replicate in range(self.replicates):
            scramble = stream(design.seed, replicate)
            for column, stretch in zip(u, sobol_columns(start, size, design.width, scramble)):
                column += stretch
        return design.invert(u)
