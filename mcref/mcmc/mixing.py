"""Whether chains have mixed: they should be independent of one another, and look alike.

Each chain is cut in half, so that one that drifts disagrees with itself. Then

    R-hat = sqrt(variance of all draws / variance within a half)

is near 1 if the halves agree (Gelman and Rubin, 1992). R-hat compares their disagreement with the
spread of single draws, so it misses an event of 1% that only one chain ever sees. To catch that, we
also compare the disagreement with the standard error of their means. No check can see a mode that
every chain missed.

All functions here take standardized values, `scores[c][t]` for chain c at step t.
"""

from __future__ import annotations

import math
from operator import mul

from ..distributions.gamma import FisherF
from ..summaries.autocorrelation import FEWEST_IN_A_SERIES, Series, batch_means, halves, variances

_HIGHEST_RHAT = 1.05  # the halves' disagreement then adds a tenth to the variance within them
# Among many short chains, most may well miss a rare event. So we warn only if the value varied in
# at most this many.
_FEW_CHAINS = 5
_BATCHES = 5  # in each half; few, so that each is long enough to be nearly independent of the last
# The level of the analysis of variance. In a slow chain, whose batches are not independent, the
# true rate of false alarms (type I errors) is up to a hundred times this.
_FALSE_ALARM = 1e-5
_LEAST_F_RATIO = 4  # among very many halves, a slight autocorrelation alone would be significant
_CRITICAL_Z = 3.5  # standard errors; independent chains exceed it in 1 run of 4,000


def split_rhat(scores: Series) -> float:
    """R-hat of the halves of the chains. It is infinite if they are stuck at different values."""
    within, overall = variances(halves(scores))
    if within:
        return math.sqrt(overall / within)
    return math.inf if overall else 1.0


def poor_mixing(scores: Series, ess: float, rhat: float) -> str | None:
    """The first sign that the chains have not mixed, in words, or None.

    `rhat` is an R-hat that the caller has already found in another way, such as from ranks.
    """
    # Chains may agree in their centres and not in their spreads (Vehtari and others, 2021).
    distances = [list(map(abs, chain)) for chain in scores]
    rhat = max(rhat, split_rhat(scores), split_rhat(distances))
    if rhat > _HIGHEST_RHAT:
        parts = "the chains" if len(scores) > 1 else "the chain's two halves"
        return f"{parts} disagree in centre or spread (R-hat is {rhat:.3g}, not near 1)"
    varied = sum(min(chain) < max(chain) for chain in scores)
    if 0 < varied <= min(len(scores) / 2, _FEW_CHAINS):
        return f"the value varied in only {varied} of {len(scores)} chains"
    if ess < FEWEST_IN_A_SERIES:
        return f"the chains moved so slowly that their effective sample size is {ess:.3g}"
    if _means_disagree(halves(scores)):
        return "the chains' means disagree by far more than their own errors allow"
    return None


def _means_disagree(parts: Series) -> bool:
    """An analysis of variance: do batch means vary more between the parts than within them?"""
    batch_length = max(len(parts[0]) // _BATCHES, 1)
    means = batch_means(parts, batch_length)
    batches = len(means[0])
    within, overall = variances(means)
    between = batches * overall - (batches - 1) * within
    limit = FisherF(len(parts) - 1, len(parts) * (batches - 1)).isf(_FALSE_ALARM)
    return between > max(limit, _LEAST_F_RATIO) * within


def neighbours_alike(scores: Series) -> bool:
    """Whether each chain resembles the next, as it does if the "chains" are really steps.

    For independent chains, the product of two neighbours at one step has mean 0.
    """
    products = [math.fsum(map(mul, *pair)) for pair in zip(scores, scores[1:])]
    stderr = math.hypot(*products)  # of their sum
    return math.fsum(products) > _CRITICAL_Z * stderr
