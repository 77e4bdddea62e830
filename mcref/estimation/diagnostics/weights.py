"""The diagnostics of importance weights. There is one class for each kind of weighting.

If the weights are very uneven, a few draws decide the answer. Kish's effective sample size (ESS)
says how many draws of equal weight would be as good:

    ESS = (sum of w)^2 / sum of w^2

Under ordinary weights we take it over the terms |f w| instead. An excellent proposal for a rare
event has very uneven weights, but that does no harm, because f is 0 wherever they are large. Self-
normalised weights all count, because their sum is the denominator of the estimate.
"""

from __future__ import annotations

import math
from functools import partial
from typing import Callable

from ...checks.concentration import FEWEST_EFFECTIVE, check_variance_fractions, warn_few
from ...checks.constant import weighted_values_vary
from ...checks.diagnostics import Diagnostics
from ...checks.tails import check_log_tail
from ...numerics.floats import exp, power
from ...running.calls import Columns
from ...summaries.extremes import Extremes
from ...summaries.moments import RunningStats, summarize_block
from ...summaries.tails import MomentsAndTails
from ..scheme import Batch, SamplingScheme
from ..statistics.summary import (
    Fit,
    LogWeights,
    MeansSummary,
    Moments,
    TailStatistics,
    TermSizes,
    influence_values,
)
from .pilot import check_mean_exists, check_missed_region
from .prober import Prober
from .probes import Probe, check_holes, check_thin_regions, least_log_probability

Gradient = Callable[[], list[float]]  # gives the answer's gradient, as one block estimates it


class WeightDiagnostics:
    """The diagnostics of a run without weights, which has nothing of this kind to check."""

    are_present = False
    have_a_scale = True  # whether the weighted columns can be averaged without a later division

    def record(
        self, batch: Batch, columns: Columns, moments: Moments, gradient: Gradient
    ) -> TailStatistics:
        """The tails of one block's weighted columns, and of its weights."""
        tails = [
            MomentsAndTails(moments.values._column(i), Extremes(x)) for i, x in enumerate(columns)
        ]
        return TailStatistics(columns=tuple(tails))

    def first_column_varies(self, moments: Moments) -> bool:
        return moments.before_weights._column(0)._population_sd > 0

    def details(self, summary: MeansSummary) -> dict[str, float]:
        return {}

    def check_effective_size(
        self, diagnostics: Diagnostics, summary: MeansSummary, fit: Fit
    ) -> None:
        """Warn if the effective sample size is small."""

    def check_tails(
        self, diagnostics: Diagnostics, summary: MeansSummary, fit: Fit, has_varied: bool
    ) -> None:
        """Warn if the weights have a heavy tail that the weighted columns could not show."""

    def check_support(
        self,
        diagnostics: Diagnostics,
        summary: MeansSummary,
        fit: Fit,
        plain_sd: float,
        cancels_variance: bool,
        is_event: bool,
    ) -> None:
        """Warn if f matters in a region that the proposal never, or hardly ever, draws from."""


class _ProposalDiagnostics(WeightDiagnostics):
    """What the diagnostics of ordinary and self-normalised weights have in common."""

    are_present = True

    def __init__(self, prober: Prober) -> None:
        self.prober = prober

    def _influence_at(self, gradient: list[float], probe: Probe) -> float:
        """The influence value that a draw at this probe point would have, before its weight."""
        row = [*self.prober.values_at(probe), 1.0]  # the 1 is for a column of weights, if any
        return influence_values(gradient, [[x] for x in row])[0]


class OrdinaryWeightDiagnostics(_ProposalDiagnostics):
    """The terms f * w are an ordinary sample, so the usual checks of its tails apply."""

    def record(
        self, batch: Batch, columns: Columns, moments: Moments, gradient: Gradient
    ) -> TailStatistics:
        sizes = tuple(summarize_block(list(map(abs, column))) for column in columns)
        return super().record(batch, columns, moments, gradient)._replace(weights=TermSizes(sizes))

    def first_column_varies(self, moments: Moments) -> bool:
        return weighted_values_vary(moments.before_weights._column(0), moments.values._column(0))

    def details(self, summary: MeansSummary) -> dict[str, float]:
        """The least effective sample size of any column that is not all zeros."""
        assert isinstance(summary.tails.weights, TermSizes)
        sizes = [column for column in summary.tails.weights.sizes if column.mean]
        return {"ess": min(map(effective_draws, sizes), default=0.0)}

    def check_effective_size(
        self, diagnostics: Diagnostics, summary: MeansSummary, fit: Fit
    ) -> None:
        unweighted = summary.moments.before_weights
        f_was_always_zero = unweighted.n > 0 and fit.magnitude(unweighted) == 0
        if not f_was_always_zero:  # that has a warning of its own
            ess = self.details(summary)["ess"]
            check_effective_draws(diagnostics, ess, summary.moments.values.n)

    def check_support(
        self,
        diagnostics: Diagnostics,
        summary: MeansSummary,
        fit: Fit,
        plain_sd: float,
        cancels_variance: bool,
        is_event: bool,
    ) -> None:
        """Look where the proposal has no mass and then, if all is well so far, where it is thin."""
        values, stderr = summary.moments.values, fit.answer.mean.stderr
        gradient = [slope / fit.answer.denominator for slope in fit.gradient]
        influence_at = partial(self._influence_at, gradient)
        typical = summary.moments.before_weights._combination(gradient)._root_mean_square
        probes = self.prober.probes(least_log_probability(stderr, typical), 0.0, values.n)
        check_holes(diagnostics, probes, influence_at, stderr, typical, log_normalizer=0.0)
        check_missed_region(diagnostics, probes.pilot, self._relative_stderr(summary, fit))
        if not is_event:
            check_mean_exists(diagnostics, probes.pilot)
        if diagnostics.caveats:
            return
        mean = values._combination(gradient).mean
        if cancels_variance:  # however small its standard error, a run is unsure of one term in n
            stderr += abs(mean) / values.n
        check_thin_regions(diagnostics, probes, influence_at, mean, stderr, values.n)

    def _relative_stderr(self, summary: MeansSummary, fit: Fit) -> float:
        """The least standard error of any column's mean, as a fraction of the mean of |f w|."""
        assert isinstance(summary.tails.weights, TermSizes)
        pairs = zip(fit.means, summary.tails.weights.sizes)
        return min((mean.stderr / size.mean for mean, size in pairs if size.mean), default=0.0)


class SelfNormalizedDiagnostics(_ProposalDiagnostics):
    """Each block's weights have a scale of their own, so their tails are recorded as logs."""

    have_a_scale = False

    def record(
        self, batch: Batch, columns: Columns, moments: Moments, gradient: Gradient
    ) -> TailStatistics:
        """The extreme values of log w, and of log(w |f - value|)."""
        mean_weight = moments.values.mean[-1]
        slopes = [slope * mean_weight for slope in gradient()]
        minus_value = sum(slopes[len(batch.columns) :])  # the slope on the column of weights
        deviations = influence_values(slopes, batch.columns, constant=minus_value)
        rounding_error = 4 * math.ulp(slopes[-1])
        log = math.log
        log_terms = [
            log_weight + log(size)
            for log_weight, size in zip(batch.log_weights, map(abs, deviations))
            if size > rounding_error
        ]
        return TailStatistics(weights=LogWeights(Extremes(batch.log_weights), Extremes(log_terms)))

    def details(self, summary: MeansSummary) -> dict[str, float]:
        """The effective sample size, and the log of the target's total mass."""
        values = summary.moments.values
        weights = values._column(values.dimension - 1)
        return {"ess": effective_draws(weights), "log_normalizer": summary.moments.log_normalizer}

    def check_effective_size(
        self, diagnostics: Diagnostics, summary: MeansSummary, fit: Fit
    ) -> None:
        check_effective_draws(diagnostics, self.details(summary)["ess"], summary.moments.values.n)

    def check_tails(
        self, diagnostics: Diagnostics, summary: MeansSummary, fit: Fit, has_varied: bool
    ) -> None:
        """Check the tail of the weights, and then that of the terms w |f - value|."""
        logs, n = summary.tails.weights, summary.moments.values.n
        assert isinstance(logs, LogWeights)
        log_normalizer = summary.moments.log_normalizer
        check_log_tail(diagnostics, logs.weights, log_normalizer, "largest weights")

        stderr = summary.moments.values._combination(fit.gradient)._population_sd / math.sqrt(n)
        if has_varied and stderr > 0:
            check_log_tail(diagnostics, logs.terms, -math.inf, "largest weighted values")
            # The squares of all the terms add up to (n * normaliser * stderr)^2.
            log_root_of_total = log_normalizer + math.log(n) + math.log(stderr)
            fractions = [exp(2 * (x - log_root_of_total)) for x in logs.terms.tails[0]]
            check_variance_fractions(diagnostics, fractions, n, "weighted values")

    def check_support(
        self,
        diagnostics: Diagnostics,
        summary: MeansSummary,
        fit: Fit,
        plain_sd: float,
        cancels_variance: bool,
        is_event: bool,
    ) -> None:
        """Look where the proposal has no mass."""
        values, stderr = summary.moments.values, fit.answer.mean.stderr
        log_normalizer = summary.moments.log_normalizer
        gradient = [slope * values.mean[-1] / fit.answer.denominator for slope in fit.gradient]
        influence_at = partial(self._influence_at, gradient)
        least = least_log_probability(stderr, plain_sd)
        probes = self.prober.probes(least, log_normalizer, values.n)
        check_holes(diagnostics, probes, influence_at, stderr, plain_sd, log_normalizer)


def weight_diagnostics_for(scheme: SamplingScheme) -> WeightDiagnostics:
    if scheme.prober is None:
        return WeightDiagnostics()
    if scheme.roles.is_self_normalized:
        return SelfNormalizedDiagnostics(scheme.prober)
    return OrdinaryWeightDiagnostics(scheme.prober)


def effective_draws(weights: RunningStats) -> float:
    """Kish's effective sample size, written as n / (1 + (sd / mean)^2)."""
    if weights.mean == 0:
        return 0.0
    return weights.n / (1 + power(weights._population_sd / weights.mean, 2))


def check_effective_draws(diagnostics: Diagnostics, ess: float, n: int) -> None:
    if ess < min(FEWEST_EFFECTIVE, n / 4):
        warn_few(diagnostics, f"the effective sample size is {ess:.3g} of {n:,} draws")
