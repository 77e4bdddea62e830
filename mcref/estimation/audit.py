"""Which of the checks bear on an answer of the pipeline, and what each is shown.

To first order any answer is a plain mean: that of each point's effect on it, which is the answer's
gradient times the point's columns. For `estimate` the effect is just f; for a ratio it is
y - ratio * x; under a control, f - beta * g. So the checks that were made for a mean serve all.
"""

from __future__ import annotations

import math
from typing import Any, Callable, NamedTuple

from .. import _arguments as check
from ..checks import constant, controls, events, jumps, outermost, weights
from ..checks.concentration import check_outliers
from ..checks.review import Review
from ..checks.tails import check_tails
from ..checks.watched import Watched, varies, watch
from ..distributions.base import LABEL
from ..intervals.interval import Interval
from ..intervals.means import student_t
from ..numerics.floats import EPSILON, clamp
from ..running.calls import Columns
from ..running.job import Block
from ..summaries.covariance import RunningCovariance
from ..summaries.extremes import Extremes
from ..summaries.means import Mean
from .estimator import Batch, Estimator
from .methods.base import Group
from .question import Answer
from .tally import Evidence, Tally

_ROUNDING = 4 * EPSILON  # a method can be exact on paper, but floats are not


class Fit(NamedTuple):
    """An answer, and the means behind it."""

    answer: Answer
    means: list[Mean]
    controls: list[Mean]
    df: float
    groups_df: int  # that of the points' own rule

    @property
    def gradient(self) -> list[float]:
        """The weight of each column in a residual."""
        slopes = (x * self.answer.divisor for x in self.answer.mean.gradient)
        return [x if math.isfinite(x) else 0.0 for x in slopes]

    @property
    def column_gradient(self) -> list[float]:
        """That of the question's own columns in the answer."""
        return [x / self.answer.divisor for x in self.gradient[: len(self.means)]]


def _combine(gradient: list[float], columns: Columns, start: float = 0.0) -> list[float]:
    total = [start] * len(columns[0])
    for slope, column in zip(gradient, columns):
        total = [x + slope * y for x, y in zip(total, column)] if slope else total
    return total if check.all_finite(total) else [clamp(x) if x == x else 0.0 for x in total]


class Audit:
    def __init__(self, estimator: Estimator[Any]) -> None:
        self.estimator, self.asked, self.design = estimator, estimator.asked, estimator.design
        self.points, self.weights, self.controls = roles = estimator.roles
        self.group, self.normalized = self.points._group, roles.normalized
        self.even = self.group is not Group.DRAW
        self.single = self.asked.linear and not self.normalized  # the answer is one column's mean
        self.coordinates = [law._coordinate for law in self.design.laws]

    def gather(
        self,
        block: Block,
        batch: Batch,
        columns: Columns,
        values: RunningCovariance,
        own_gradient: Callable[[], list[float]],
    ) -> Evidence:
        """One block's evidence, from its weighted columns."""
        count = 1 if self.asked.linear else len(batch.columns) - len(self.estimator.control_names)
        tails = [Watched(values._column(i), Extremes(columns[i])) for i in range(count)]
        effects, residuals = columns[0], None
        weighing: weights.TermSizes | weights.LogWeights | None = None
        if self.normalized:
            tails, gradient = [], own_gradient()
            per_weight = [x * values.mean[-1] for x in gradient]
            unweighted = _combine(per_weight, [*batch.columns, [1.0] * len(batch.log_weights)])
            weighing = weights.watch_logs(unweighted, per_weight[-1], batch.log_weights)
        elif self.weights:
            weighing = weights.watch_sizes(columns[:count], batch.log_weights)
        if self.single and self.controls and self.controls.beta:  # known slopes need no fit
            tails = [watch(effects := _combine(own_gradient(), columns))]
        elif self.controls or (self.even and not self.single) or (self.asked.quotient and tails):
            gradient = gradient if self.normalized else own_gradient()
            centre = clamp(values._combination(gradient).mean)
            residuals = watch(effects := _combine(gradient, columns, -centre))
        paired = self.group in (Group.PAIR, Group.CELL)
        return Evidence(
            tuple(tails),
            residuals,
            watch(self.points._terms(effects)[0]) if paired else None,
            self._jump(batch, effects) if self.even and not block.number else 0.0,
            weighing,
        )

    def _jump(self, batch: Batch, effects: list[float]) -> float:
        places: list[Any] = []
        if self.design.width == 1 and batch.points and len(batch.points[0]) == len(effects):
            law: Any = self.design.laws[0]
            places = list(map(law._key, batch.points[0])) if law._kind == LABEL else batch.points[0]
        return jumps.look_for_jump(effects, places)

    def varied(self, tally: Tally, fit: Fit) -> bool:
        """Whether the function's own values differ yet. Until then no error bar means anything."""
        values, own = tally.sums.values, tally.sums.own or tally.sums.values
        if self.single and self.weights:
            return constant.weighted_values_vary(own._column(0), values._column(0))
        if self.asked.linear:
            return own._column(0)._spread > 0
        gradient = fit.gradient[: len(fit.means)]
        if varies(own._combination(gradient), self._size(own, fit)):
            return True
        # A zero error is believed only if every entry varied, and not merely between two steps.
        entries = tally.evidence.columns
        return not self.weights and all(x.values._spread and not x.extremes.jump for x in entries)

    def _size(self, summary: RunningCovariance, fit: Fit) -> float:
        """The size of the numbers whose differences the residuals are."""
        slopes = fit.gradient[: len(fit.means)]
        return max(abs(slope) * summary._column(i)._size for i, slope in enumerate(slopes))

    def settled(self, tally: Tally, fit: Fit) -> bool:
        """An event that never varied has a true bound, which is as good."""
        return self.asked.scale is not None or (fit.answer.enough and self.varied(tally, fit))

    def degrees(self, tally: Tally, fit: Fit) -> float:
        if self.group is Group.CELL and tally.evidence.terms:
            return min(fit.df, outermost.degrees_of_cells(tally.evidence.terms))
        return fit.df

    def widen(self, tally: Tally, fit: Fit, interval: Interval) -> tuple[float, Interval]:
        """The value and its interval, once that is no narrower than any floor."""
        value, scale, confidence = fit.answer.mean.value, self.asked.scale, interval.confidence
        varied, n = self.varied(tally, fit), tally.sums.values.n
        reach = self._floor(tally, fit, confidence) / abs(fit.answer.divisor) if varied else 0.0
        if varied and self.asked.linear:
            spread = tally.sums.values._column(0)._spread * abs(fit.gradient[0])
            reach = max(reach, _ROUNDING * max(abs(value), spread))
        low, high = min(interval.low, value - reach), max(interval.high, value + reach)
        interval = Interval(low, high, confidence)
        if scale is None:
            return value, interval
        value, interval = events.keep_possible(value, interval, scale)
        if varied:
            return value, interval
        if self.weights:
            return value, events.bound_without_variation(False, 0, scale, confidence)
        trials = n // 2 if self.group is Group.PAIR else n
        if self.group is Group.REPLICATE:
            trials = max(fit.groups_df + 1, n // events.POINTS_TO_A_TRIAL)
        value = tally.sums.values.mean[0]
        return value, events.bound_without_variation(bool(value), trials, scale, confidence)

    def _floor(self, tally: Tally, fit: Fit, confidence: float) -> float:
        """How far the interval must reach, for what even points or controls can overlook."""
        if not (self.even or self.controls):
            return 0.0
        evidence, n = tally.evidence, tally.sums.values.n
        effects = evidence.residuals or evidence.columns[0]
        steps = [evidence.jump, effects.extremes.jump]
        if self.single:
            steps.append(evidence.columns[0].extremes.jump)
        if self.even:
            steps.append(jumps.hidden_jump(effects, self.coordinates))
        if self.asked.scale:  # an event is a jump, as high as the weights make it
            upper, lower = effects.extremes.tails
            steps.append(upper[0] + lower[0] if self.weights else abs(self.asked.scale))
        reach = jumps.unseen_share(n, confidence) * max(steps)
        if self.group in (Group.CELL, Group.REPLICATE):
            in_cell = 2 * n // self.design.layout.multiple, math.inf
            points, df = in_cell if self.group is Group.CELL else (fit.groups_df + 1, fit.groups_df)
            width = self.design.width
            error = outermost.outermost_error(effects.extremes, self.coordinates, width, points)
            reach = max(reach, student_t(0.0, error, df, confidence).high)
        return reach

    def details(self, tally: Tally) -> dict[str, float]:
        values, watched = tally.sums.values, tally.evidence.weights
        if isinstance(watched, weights.TermSizes):
            sizes = [x for x in watched.sizes if x.mean]
            return {"ess": min(map(weights.effective_size, sizes), default=0.0)}
        if self.normalized:
            w = values._column(values.dimension - 1)
            log_normalizer = tally.sums.log_scale + math.log(w.mean)
            return {"ess": weights.effective_size(w), "log_normalizer": log_normalizer}
        return {}

    def check(
        self, tally: Tally, fit: Fit, interval: Interval, plain_sd: float, review: Review
    ) -> None:
        (values, _, own, *_), evidence = tally.sums, tally.evidence
        n, varied, details = values.n, self.varied(tally, fit), self.details(tally)
        size, what = self._size(values, fit), "weighted values" if self.weights else "values"
        self.asked.check(review, fit.answer, fit.means, interval)
        if own and (self.normalized or self._size(own, fit) or not own.n):
            weights.check_effective_size(review, details["ess"], n)
        if not varied:
            seen = f"nothing that the answer depends on varied in {n:,} draws"
            if self.asked.linear:
                f = (own if own and size else values)._column(0)
                seen = f"all {f.n:,} values were {f.mean:.6g}"
            constant.warn_constant(review, seen)
        for i, column in enumerate(evidence.columns):
            name = what if self.asked.linear else f"{what} of f's entry {i}"
            check_tails(review, column, name, values._column(i)._size)
        if isinstance(evidence.weights, weights.LogWeights):
            real = varied * values._combination(fit.gradient)._spread / math.sqrt(n)
            weights.check_logs(review, evidence.weights, details["log_normalizer"], real, n)
        if evidence.residuals:
            check_outliers(review, evidence.residuals, "residuals", size)
        if evidence.terms and self.group is Group.PAIR:
            check_outliers(review, evidence.terms, "pairs", size)
        knowns = self.controls.known if self.controls else ()
        for name, g, known in zip(self.estimator.control_names, fit.controls, knowns):
            sd = values._combination(g.gradient).sd
            allowed = controls.allowed_gap(g.stderr, fit.groups_df, sd, n, self.even)
            controls.check_control(review, name, g.value, g.stderr, known, allowed)
        if own:
            self._probe(review, tally, fit, plain_sd)

    def _probe(self, review: Review, tally: Tally, fit: Fit, plain_sd: float) -> None:
        from ..checks import probes

        proposal, (values, _, own, *_) = self.estimator.proposal, tally.sums
        assert proposal and own
        mass = values.mean[-1] if self.normalized else 1.0
        gradient = [x * mass / fit.answer.divisor for x in fit.gradient]

        def effect(point: Columns) -> float:
            return _combine(gradient, [*self.estimator.columns(point), [1.0]])[0]

        draws, stderr = probes.draw_target(proposal), fit.answer.mean.stderr
        size = plain_sd if self.normalized else own._combination(gradient)._size
        log_normalizer = self.details(tally).get("log_normalizer", 0.0)
        probes.probe_support(review, proposal, draws, effect, stderr, size, log_normalizer)
        if not (self.normalized or review.caveats):
            mean = values._combination(gradient).mean
            one_term = abs(mean) / values.n if self.even or self.controls else 0.0  # always unsure
            probes.probe_neglect(review, draws, effect, mean, stderr + one_term, values.n)
