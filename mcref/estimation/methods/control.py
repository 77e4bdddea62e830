"""Control variates: correct f by the error that the same draws make on a known answer.

    value = mean(f) - beta * (mean(g) - known)

The best beta is Cov(f, g) / Var(g), the slope of f regressed on g, and it leaves a share
1 - correlation^2 of the variance. With several controls it is a multiple regression, and each slope
that is fitted costs one degree of freedom. A wrong `known` shifts the answer and not its error bar.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from random import Random
from typing import Any

from ... import _arguments as check
from ...summaries.covariance import summarize_columns
from ...summaries.extremes import Extremes
from ...summaries.regression import predict
from ..diagnostics import Review
from ..plan import Block, Finding, Plan, Tally, gain_over_plain, t_finding, watch_terms
from ..problem import Function, Problem, finite_values
from .base import MeanPlan, Method

_MOST_CONTROLS = 100


class ControlVariates(Method):
    """One control function or a list, each with its `known` mean (under `integrate`, its integral).

    `beta=None` fits the coefficients; `beta=1` simply subtracts. `details["beta"]` is a tuple.
    """

    controls: tuple[Function, ...]
    known: tuple[float, ...]
    beta: tuple[float, ...] | None

    def __init__(
        self,
        controls: Function | Iterable[Function],
        known: float | Iterable[float],
        beta: float | Iterable[float] | None = None,
    ) -> None:
        listed = [controls] if callable(controls) else check.items("controls", controls)
        functions = tuple(check.function("each control", control) for control in listed)
        count = check.count("the number of controls", len(functions), 1, _MOST_CONTROLS)
        slopes = None if beta is None else _one_each("beta", beta, count)
        self._freeze(controls=functions, known=_one_each("known", known, count), beta=slopes)

    def _plan(self, problem: Problem) -> Plan:
        return _Regression(self, problem)


def _one_each(name: str, given: Any, count: int) -> tuple[float, ...]:
    numbers = check.data(name, given) if check.is_collection(given) else [check.finite(name, given)]
    if len(numbers) != count:
        raise ValueError(f"{name} must have one number for each of {count} controls, got {given!r}")
    return tuple(numbers)


class _Regression(MeanPlan):
    def __init__(self, method: ControlVariates, problem: Problem) -> None:
        super().__init__(method, problem)
        self.method = method
        count = len(method.controls)
        self.names = [f"controls[{i}]" for i in range(count)] if count > 1 else ["the control"]
        self.least = 2 if method.beta else count + 2

    def block(self, block: Block, rng: Random) -> Tally:
        points = self.problem.draw(block.size, rng)
        values = self.problem.evaluate(points)
        controls = [
            self.problem.evaluate_other(control, name, points)
            for control, name in zip(self.method.controls, self.names)
        ]
        moments = summarize_columns([values, *controls])

        def less(start: float, slopes: Iterable[float]) -> list[float]:
            terms = [f - start for f in values]
            for beta, column in zip(slopes, controls):
                terms = [term - beta * g for term, g in zip(terms, column)]
            return finite_values("f less beta times the controls", terms, points)

        if self.method.beta:
            return {"moments": moments, "extremes": Extremes(less(0.0, self.method.beta))}
        # The final slopes are not known yet, so the residuals are those of this block's own fit.
        # A fit bends toward an outlier, so the tails are judged on f itself.
        fit = predict(moments, [0.0] * len(controls))
        slopes = [beta if math.isfinite(beta) else 0.0 for beta in fit.slopes]
        residuals = watch_terms(less(fit.value, slopes))
        return {"moments": moments, "extremes": Extremes(values), **residuals}

    def _terms(self, tally: Tally) -> Any:
        """The summary of the values whose extremes were kept: f less what was known to subtract."""
        return tally["moments"]._combination([1.0, *(-b for b in self.method.beta or ())])

    def estimate(self, tally: Tally, n: int, confidence: float) -> Finding:
        moments, known, beta = tally["moments"], self.method.known, self.method.beta
        if beta is None:
            value, stderr, df, beta = predict(moments, known)
        else:
            terms = self._terms(tally)
            value = terms.mean + sum(b * mean for b, mean in zip(beta, known))
            stderr, df = terms.stderr, n - 1
        gain = gain_over_plain(moments._column(0).sd, n, stderr)
        return t_finding(value, stderr, df, confidence, gain, beta=beta)

    def independent_terms(self, n: int) -> int:
        return n

    def step(self, tally: Tally) -> float:
        return abs(self.problem.scale or tally["extremes"].jump)

    def own_values(self, tally: Tally) -> Any:
        return tally["moments"]._column(0)

    def review(self, tally: Tally, finding: Finding, review: Review) -> None:
        moments, values = tally["moments"], self.own_values(tally)
        if not self.varied(tally):
            review.constant(values)
        review.tails(self._terms(tally), tally["extremes"], size=values._size)
        if "terms" in tally:
            review.outliers(tally["terms"], tally["outer terms"], "residuals", values._size)
        for i, (name, known) in enumerate(zip(self.names, self.method.known), 1):
            review.control(name, moments._column(i), known)
