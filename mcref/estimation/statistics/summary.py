"""The records that the parts of `FunctionOfMeans` share.

A block is summarised in two halves. The estimate, its standard error and its gain are made from the
`Moments` alone. The `TailStatistics` are kept for the diagnostics, which may warn or widen.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from ... import _arguments as check
from ..._errors import SimulationError
from ...numerics.floats import clamp, log
from ...running.calls import Columns
from ...running.job import merge
from ...summaries.covariance import RunningCovariance
from ...summaries.extremes import Extremes
from ...summaries.means import Mean
from ...summaries.moments import RunningStats
from ...summaries.tails import MomentsAndTails
from ..estimand import Answer


class Moments(NamedTuple):
    """The means and covariances of the columns. Below, w is a point's importance weight."""

    values: RunningCovariance  # of the columns, each multiplied by w if there are weights
    terms: tuple[RunningCovariance, ...] = ()  # of the independent terms (see grouping.py)

    # The rest are kept only if there are weights.
    unweighted: RunningCovariance | None = None  # of the columns as f gave them
    root_weighted: RunningCovariance | None = None  # of the columns multiplied by sqrt(w)
    log_scale: float = 0.0  # every w was divided by exp(log_scale), so that none overflows
    weights: RunningStats | None = None  # of w itself, unless it is self-normalised

    @property
    def before_weights(self) -> RunningCovariance:
        """The moments of the columns as f gave them, whether or not there are weights."""
        return self.unweighted or self.values

    @property
    def log_normalizer(self) -> float:
        """Under self-normalised weights: the log of the mean weight, which is the last column."""
        return self.log_scale + log(self.values.mean[-1])

    def __add__(self, other: Moments) -> Moments:  # type: ignore[override]
        """The moments of both sets of points. Their weights are first brought to one scale."""
        if self.values.dimension != other.values.dimension:
            raise SimulationError("f must return tuples of one length, but their length changed")
        log_scale = max(self.log_scale, other.log_scale)
        mine = self._rescaled(log_scale)
        theirs = other._rescaled(log_scale)
        return Moments(*map(merge, mine, theirs))._replace(log_scale=log_scale)

    def _rescaled(self, log_scale: float) -> Moments:
        """The moments as they would be if every weight had been divided by exp(log_scale)."""
        if log_scale == self.log_scale or self.root_weighted is None:
            return self
        factor = math.exp(self.log_scale - log_scale)
        return self._replace(
            values=self.values._scaled(factor),
            terms=tuple(series._scaled(factor) for series in self.terms),
            root_weighted=self.root_weighted._scaled(math.sqrt(factor)),
            log_scale=log_scale,
        )


class TermSizes(NamedTuple):
    """Under ordinary importance weights: the moments of |f w|, for each column f."""

    sizes: tuple[RunningStats, ...]


class LogWeights(NamedTuple):
    """Under self-normalised weights: the extreme values of log w, and of log(w |f - estimate|).

    Such weights have no scale until the run ends, so their tails are kept as logs.
    """

    weights: Extremes
    terms: Extremes


class TailStatistics(NamedTuple):
    """What the diagnostics read. diagnostics/influence.py explains the influence values."""

    columns: tuple[MomentsAndTails, ...] = ()  # of each column that the answer depends on
    residuals: MomentsAndTails | None = None  # of the centred influence values, if they are needed
    terms: MomentsAndTails | None = None  # of the influence values, grouped into pairs or cells
    jump: float = 0.0  # the height of a jump in the influence values of the first block
    weights: TermSizes | LogWeights | None = None

    @property
    def of_influences(self) -> MomentsAndTails:
        """The tails of the influence values. If none were kept, they are those of f itself."""
        return self.residuals or self.columns[0]


class MeansSummary(NamedTuple):
    """All that is kept of a block, or of many blocks that were merged."""

    moments: Moments
    tails: TailStatistics


class Fit(NamedTuple):
    """An answer, and the means that it was made from."""

    answer: Answer
    means: list[Mean]  # of the question's columns, after weights and controls
    control_means: list[Mean]
    df: float  # the degrees of freedom of the answer's standard error
    grouping_df: int  # the same, before the controls and the estimand used any up

    @property
    def gradient(self) -> list[float]:
        """The coefficient of each column in a point's influence value.

        For a ratio that value is y - ratio * x. It is not yet divided by the denominator.
        """
        slopes = [slope * self.answer.denominator for slope in self.answer.mean.gradient]
        return [slope if math.isfinite(slope) else 0.0 for slope in slopes]

    def magnitude(self, columns: RunningCovariance) -> float:
        """The root mean square of the largest of the parts that add up to an influence value.

        Those parts may cancel. What is left is only rounding error if it is far below this size.
        """
        slopes = self.gradient[: len(self.means)]
        sizes = [columns._column(i)._root_mean_square for i in range(len(slopes))]
        return max(abs(slope) * size for slope, size in zip(slopes, sizes))


def influence_values(gradient: list[float], columns: Columns, constant: float = 0.0) -> list[float]:
    """For each point, constant + sum(gradient[i] * its value in column i), kept finite."""
    totals = [constant + gradient[0] * y for y in columns[0]]
    for slope, column in zip(gradient[1:], columns[1:]):
        if slope:
            totals = [total + slope * y for total, y in zip(totals, column)]
    if check.all_finite(totals):
        return totals
    return [0.0 if math.isnan(total) else clamp(total) for total in totals]
