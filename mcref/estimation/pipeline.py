"""The one pipeline: any points, with any weights, with any controls, for any question.

estimator.py has made a block's values. The remaining stages work on their merged summaries:

    Means       the weighted columns' means, with errors by the points' own rule
    Controls    those means, corrected by the ones that are known
    Answer      the question's function of them
    Checks      floors under the interval, and warnings (see audit.py)

Each stage hands on `Mean`s, which carry their errors through any arithmetic.
"""

from __future__ import annotations

from functools import partial
from typing import Any

from .._errors import SimulationError
from ..running.calls import Columns, finite_values, restore
from ..running.job import Block
from ..summaries.covariance import moments_of
from ..summaries.means import errors_of_mean, means_of
from .audit import Audit, Fit
from .estimator import Batch, Estimator
from .finding import Finding
from .gain import gain_over, plain_sd
from .methods.base import Group
from .tally import RECORDS, Sums, Tally


class Pipeline(Estimator[Tally]):
    records = RECORDS

    def summarize(self, block: Block, batch: Batch) -> Tally:
        points, weights, _ = self.roles
        columns, log_scale, own, roots = batch.columns, 0.0, None, None
        if weights:
            own = moments_of(columns)
            roots = moments_of(self._weigh(batch, [x / 2 for x in batch.log_weights])[0])
            columns, log_scale = self._weigh(batch, batch.log_weights)
        # A plain mean's error dwarfs any rounding. Other methods can be exact, and need `fsum`.
        values = moments_of(columns, quick=self.roles.plain)
        terms = tuple(map(moments_of, zip(*map(points._terms, columns))))
        sums = Sums(values, terms, own, roots, log_scale)
        gradient = partial(self._own_gradient, sums)
        return Tally(sums, Audit(self).gather(block, batch, columns, values, gradient))

    def _weigh(self, batch: Batch, log_weights: list[float]) -> tuple[Columns, float]:
        assert self.roles.weights
        columns, log_scale = self.roles.weights._weigh(batch.columns, log_weights)
        checked = (finite_values("f times its weight", x, batch.points) for x in columns)
        return [restore(column, batch.live) for column in checked], log_scale

    def fit(self, sums: Sums, whole: bool = True) -> Fit:
        """The answer to a whole run or, for the checks, to one block by itself."""
        (points, weights, controls), values = self.roles, sums.values
        replicated = points._group is Group.REPLICATE
        scatter = errors_of_mean(values)
        errors = scatter if replicated and not whole else points._errors(values, sums.terms)
        means, df = means_of(values, errors, scatter), errors.df
        if weights:
            if weights._normalized and not means[-1].value:
                raise self.no_mass(values.n)
            means = weights._means(means, values.n)
        count = len(means) - len(self.control_names)
        means, gs = means[:count], means[count:]
        if controls:
            # Slopes are fitted on the terms of the error; replicates are too few, so on all points.
            fitted = [x if replicated else x.among(x.errors) for x in (*means, *gs)]
            degrees = scatter.df if replicated else df
            corrected, left = controls._correct(fitted[:count], fitted[count:], degrees)
            means, df = (
                [new.among(old.scatter) for new, old in zip(corrected, means)],
                min(df, left),
            )
        answer = self.asked.answer(means, sums.own or values)
        return Fit(answer, means, gs, min(df, answer.df), errors.df)

    def _own_gradient(self, sums: Sums) -> list[float]:
        """The final slopes are not known while blocks run, so each block's own stand in."""
        try:
            return self.fit(sums, whole=False).gradient
        except (ArithmeticError, ValueError, SimulationError):  # one block may have no answer
            return [float(self.asked.quotient)]

    def conclude(self, summary: Tally, n: int, confidence: float) -> Finding:
        sums, fit = summary.sums, self.fit(summary.sums)
        audit, mean = Audit(self), fit.answer.mean
        df = audit.degrees(summary, fit)
        interval = self.asked.interval(fit.answer, fit.means, df, confidence)
        value, interval = audit.widen(summary, fit, interval)
        sd = plain_sd(self.asked, summary, fit.column_gradient)
        gain = 1.0 if self.roles.plain and not self.asked.rivals else gain_over(sd, n, mean.stderr)
        details = {**self._details(sums, fit), **audit.details(summary), **fit.answer.details}
        settled = audit.settled(summary, fit)
        check = partial(audit.check, summary, fit, interval, sd)
        return Finding(value, mean.stderr, interval, gain, details, df, settled, check)

    def can_wait(self, summary: Tally, error: Exception) -> bool:
        """An entry that has not come up yet is 0, which may be outside the domain of the answer."""
        own = summary.sums.own or summary.sums.values
        waiting = not all(own._column(i)._spread for i in range(own.dimension))
        return super().can_wait(summary, error) or (waiting and not self.asked.linear)

    def _details(self, sums: Sums, fit: Fit) -> dict[str, Any]:
        points, _, controls = self.roles
        values, *terms = (part._combination(fit.gradient) for part in (sums.values, *sums.terms))
        details = points._details(values, terms)
        if controls:
            first, *_ = gradient = fit.answer.mean.gradient
            slopes = gradient[len(fit.means) :][: len(fit.controls)]
            details["beta"] = controls.beta or tuple(first and 0.0 - x / first for x in slopes)
        return details
