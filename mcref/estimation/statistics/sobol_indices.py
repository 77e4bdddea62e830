"""The statistic of `sensitivity`. ../questions/sensitivity.py has the formulas of the indices.

With d inputs, each output of f has 1 + 2 d columns: the terms of its variance, then those of each
first-order index, and then those of each total index. An index is the mean of its own column over
the mean of the variance's column. So each is an ordinary ratio, with a summary of its own.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from operator import itemgetter
from typing import Any

from ..._errors import SimulationError
from ...checks.constant import check_seldom_varied
from ...checks.diagnostics import Diagnostics
from ...intervals.interval import Interval
from ...running.job import Block
from ...summaries.covariance import RunningCovariance
from ...summaries.means import Mean
from ...summaries.tails import RELATIVE_ROUNDING_ERROR
from ..diagnostics.jumps import unseen_probability
from ..diagnostics.noise import Repeats, check_noise, repeat_pilot
from ..estimand import Answer, Estimand, Kind
from ..indices import Sensitivity
from ..outputs import Output, Outputs
from ..result import Estimate
from ..scheme import Batch, SamplingScheme
from .base import FinishedRun, ProvisionalEstimate, Statistic, no_mass
from .smooth import FunctionOfMeans
from .summary import MeansSummary

_BOUNDED_INSTEAD = "Ask about a bounded function of f instead, such as its log or an event."

Summaries = tuple[MeansSummary, ...]  # one for each index, output by output


class FractionOfVariance(Estimand):
    """One index: the mean of its own terms, over the mean of the terms of the variance."""

    kind = Kind.RATIO

    def answer(self, means: list[Mean], unweighted: RunningCovariance) -> Answer:
        part, variance = means
        return Answer(part / variance, denominator=variance.value)


class SobolIndices(Statistic[Summaries]):
    """All of the indices at once. `keys` has the name or the position of each input."""

    def __init__(
        self, outputs: Outputs, keys: Sequence[Any], scheme: SamplingScheme, seeks_noise: bool
    ) -> None:
        self.outputs = outputs
        self.keys = keys
        self.scheme = scheme
        self.seeks_noise = seeks_noise
        self.indices_per_output = 2 * len(keys)

    @cached_property
    def ratios(self) -> list[FunctionOfMeans]:
        """These are made on first use, since only the pilot tells how many outputs there are."""
        return self._ratios(self.scheme)

    def _ratios(self, scheme: SamplingScheme) -> list[FunctionOfMeans]:
        """The statistic of each index, which sees only its own column and that of the variance."""
        ratios = []
        for columns in self._column_pairs():
            prober = scheme.prober.mapped(itemgetter(*columns)) if scheme.prober else None
            ratios.append(FunctionOfMeans(FractionOfVariance(), scheme._replace(prober=prober)))
        return ratios

    def _column_pairs(self) -> list[tuple[int, int]]:
        """For each index, the position of its own column and that of its output's variance."""
        width = 1 + self.indices_per_output
        variances = range(0, width * len(self.outputs.each), width)
        return [(variance + i, variance) for variance in variances for i in range(1, width)]

    def summarize(self, block: Block, batch: Batch) -> Summaries:
        summaries = []
        for ratio, (part, variance) in zip(self.ratios, self._column_pairs()):
            columns = [batch.columns[part], batch.columns[variance]]
            summaries.append(ratio.summarize(block, batch._replace(columns=columns)))
        return tuple(summaries)

    def conclude(self, summary: Summaries, n: int, confidence: float) -> ProvisionalEstimate:
        """The index with the widest interval, which is the one that a tolerance must hold for."""
        results = []
        for positions in self._varying_outputs(summary, n).values():
            for i in positions:
                result = self.ratios[i].conclude(summary[i], n, confidence)
                results.append(result if result.can_stop else _without_variation(result, n))
        return max(results, key=lambda result: result.interval.high - result.interval.low)

    def _varying_outputs(self, summary: Summaries, n: int) -> dict[Output, range]:
        """Each output that has some variance to divide, with the positions of its indices."""
        if summary[0].moments.before_weights.n == 0:
            raise no_mass(n)
        varying = {}
        for number, output in enumerate(self.outputs.each):
            start = number * self.indices_per_output
            sd = math.sqrt(summary[start].moments.before_weights.mean[1])
            if sd > RELATIVE_ROUNDING_ERROR * abs(output.centre / output.unit):
                varying[output] = range(start, start + self.indices_per_output)
        if not varying:
            centres = ", ".join(f"{output.centre:.6g}" for output in self.outputs.each)
            calls = len(self.outputs.pilot_rows) + (len(self.keys) + 2) * n
            raise SimulationError(
                f"f was constant, at {centres}, over {calls:,} points, so "
                "there is no variance to share among its inputs"
            )
        return varying

    def report(self, summary: Summaries, run: FinishedRun, diagnostics: Diagnostics) -> Sensitivity:
        """Every index as an Estimate, with the warnings of the run, of its output and its own."""
        dimension = len(self.keys)
        diagnostics.for_heavy_tail = _BOUNDED_INSTEAD
        check_seldom_varied(diagnostics, self.scheme.design.distributions[:dimension], run.n)
        ratios = self._ratios(self._with_recorded_probes(summary[0], run.n))
        varying = self._varying_outputs(summary, run.n)
        repeats = repeat_pilot(self.outputs, run.spent) if self.seeks_noise else Repeats([], [])

        by_name: dict[Any, Sensitivity] = {}
        for output in self.outputs.each:
            shared = diagnostics.copy()
            check_noise(shared, output, repeats)
            if output in varying:
                indices = [_index(ratios[i], summary[i], run, shared) for i in varying[output]]
            else:
                indices = [_undefined_index(output, run, shared)] * self.indices_per_output
            first, total = indices[:dimension], indices[dimension:]
            by_name[output.name] = Sensitivity(
                dict(zip(self.keys, first)), dict(zip(self.keys, total))
            )

        result = by_name[None] if None in by_name else Sensitivity._of_outputs(by_name)
        diagnostics.caveats = list(result.warnings)
        return result

    def _with_recorded_probes(self, summary: MeansSummary, n: int) -> SamplingScheme:
        """The scheme, with f called once at each probe point and not again for every index."""
        if self.scheme.prober is None:
            return self.scheme
        log_normalizer = 0.0
        if self.scheme.roles.is_self_normalized:
            log_normalizer = summary.moments.log_normalizer
        return self.scheme._replace(prober=self.scheme.prober.recorded(log_normalizer, n))

    def record_types(self) -> tuple[type, ...]:
        return FunctionOfMeans(FractionOfVariance(), self.scheme).record_types()


def _index(
    ratio: FunctionOfMeans, summary: MeansSummary, run: FinishedRun, shared: Diagnostics
) -> Estimate:
    """One index, with the warnings that its output's indices share and those of its own."""
    diagnostics = shared.copy()
    result = ratio.conclude(summary, run.n, run.confidence)
    if result.can_stop:
        ratio.diagnose(diagnostics, summary, result)
    else:
        result = _without_variation(result, run.n)
    return run.estimate(result, diagnostics)


def _without_variation(index: ProvisionalEstimate, n: int) -> ProvisionalEstimate:
    """An index whose terms never varied, because f ignored this input, or ignored all the others.

    That is no cause for a warning. The interval allows for an outcome that n points did not show.
    """
    confidence = index.interval.confidence
    half_width = unseen_probability(n, confidence)
    interval = Interval(max(index.value - half_width, 0.0), index.value + half_width, confidence)
    return ProvisionalEstimate(index.value, 0.0, interval)


def _undefined_index(output: Output, run: FinishedRun, shared: Diagnostics) -> Estimate:
    """What stands for an index of a constant output, which is 0 / 0 and so could be anything."""
    diagnostics = shared.copy()
    diagnostics.warn(
        "constant-output",
        f"{output.label} was constant, at {output.centre:.6g}, so it has no variance to share "
        "among its inputs. Its indices are undefined, and are shown as 0 with the interval "
        "[0, 1]. If it has a rare outcome, raise n.",
    )
    unknown = ProvisionalEstimate(0.0, math.inf, Interval(0.0, 1.0, run.confidence))
    return run.estimate(unknown, diagnostics)
