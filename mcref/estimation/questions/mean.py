"""The mean of a function. Every other question takes the options that are described here."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...generators.streams import RngLike
from ...running.calls import Function
from ...running.settings import DEFAULT_BLOCK_SIZE, DEFAULT_MAX_N, Settings
from ..engine import answer
from ..inputs import Inputs
from ..methods.base import Method
from ..methods.plain import PLAIN
from ..question import Question
from ..result import Estimate
from ..scheme import SamplingScheme
from ..statistics.base import Statistic
from ..statistics.sample_mean import SampleMean

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from ...running.options import Path, Progress


class MeanOf(Question[Estimate]):
    """The mean of f. There is one column, which holds the values of f."""

    name = "estimate"

    def plain_statistic(self, scheme: SamplingScheme, settings: Settings) -> Statistic[Any]:
        return SampleMean()


def estimate(
    f: Function,
    inputs: Inputs = None,
    *,
    n: float | None = None,
    method: Method = PLAIN,
    confidence: float = 0.95,
    rng: RngLike = None,
    abs_tol: float | None = None,
    rel_tol: float | None = None,
    max_n: float = DEFAULT_MAX_N,
    executor: Executor | None = None,
    block_size: float = DEFAULT_BLOCK_SIZE,
    progress: Progress = None,
    checkpoint: Path = None,
) -> Estimate:
    """The mean of f over its inputs, with a confidence interval.

    inputs       the distribution of f's argument, or a list or dict with one for each argument
    n            input points to spend; 100,000 if neither it nor a tolerance is given
    method       how to choose, weight and correct them; methods of different roles add
    confidence   the probability that the interval should have of containing the true mean
    rng          a seed, a random.Random, or None for a fresh seed, which the result records
    abs_tol      run until the interval's half-width is this small ...
    rel_tol      ... or this fraction of the value, whichever comes first ...
    max_n        ... but spend no more than this
    executor     a concurrent.futures.Executor on which to run the blocks
    block_size   points to a block; with the seed, it decides the result
    progress     True for a bar on standard error, or a function (done, total)
    checkpoint   a file in which to save the run, and from which the same call resumes

    >>> import math, mcref
    >>> math.e - 1 in estimate(math.exp, mcref.Uniform(), n=10_000, rng=1).interval
    True
    """
    settings = Settings(
        n=n,
        confidence=confidence,
        rng=rng,
        abs_tol=abs_tol,
        rel_tol=rel_tol,
        max_n=max_n,
        executor=executor,
        block_size=block_size,
        progress=progress,
        checkpoint=checkpoint,
    )
    return answer(MeanOf(f, inputs), method, settings)
