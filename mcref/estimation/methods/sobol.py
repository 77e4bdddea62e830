"""Randomised quasi-Monte Carlo: Sobol points, which fill the cube far more evenly than chance.

For a smooth f the error falls nearly as n^(-3/2), against n^(-1/2). One point set gives no measure
of its own error, so the run is several independent scrambles:

    stderr = sd(replicate means) / sqrt(replicates)

A replicate's size is a power of two. Each block takes the next stretch of every replicate, so a run
doubles without throwing anything away.
"""

from __future__ import annotations

from collections.abc import Sequence
from random import Random

from ... import _arguments as check
from ...generators.streams import stream
from ...running.calls import Columns
from ...running.job import Block, Layout
from ...running.settings import Sizes
from ...summaries.covariance import RunningCovariance, summarize_columns
from ...summaries.means import Errors, errors_of_mean
from ...transforms.sobol import INDEX_BITS, MOST_DIMENSIONS, scramble_seed, sobol_columns
from .base import Design, Replicated


class Sobol(Replicated):
    """`replicates` scrambled Sobol sequences. n rounds up to replicates times a power of two.

    >>> import math, mcref as mc
    >>> result = mc.estimate(math.exp, mc.Uniform(), method=Sobol(), n=10_000, rng=1)
    >>> result.n, round(result.value, 5)
    (16384, 1.71828)
    """

    def _layout(self, width: int, sizes: Sizes) -> Layout:
        check.count("the number of inputs to Sobol", width, 1, MOST_DIMENSIONS)
        most, least = self.replicates << INDEX_BITS, 1 if sizes.n else self.replicates
        check.count("n, for Sobol,", sizes.n or 1, 1, most)
        layout = Layout(0, multiple=self.replicates, doubles=True, least=least, most=most)
        return layout._replace(block_size=layout.round_down(sizes.block_size))

    def _seed(self, source: int | Random) -> int:
        return scramble_seed(source) if isinstance(source, Random) else source

    def _points(self, design: Design, block: Block, rng: Random) -> Columns:
        start, size = block.start // self.replicates, block.size // self.replicates
        u: Columns = [[] for _ in range(design.width)]
        for replicate in range(self.replicates):
            scramble = stream(design.seed, replicate)
            for column, stretch in zip(u, sobol_columns(start, size, design.width, scramble)):
                column += stretch
        return design.invert(u)

    def _terms(self, f: list[float]) -> Columns:
        size = len(f) // self.replicates
        return [f[start : start + size] for start in range(0, len(f), size)]

    def _errors(self, values: RunningCovariance, terms: Sequence[RunningCovariance]) -> Errors:
        replicate_means = [replicate.mean for replicate in terms]
        return errors_of_mean(summarize_columns(list(zip(*replicate_means))))
