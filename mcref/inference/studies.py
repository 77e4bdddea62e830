"""Simulation studies: draw data whose truth is known, and see how a procedure does.

With `Sample(dist, size)` as the input, each draw is a data set.

>>> from mcref import Normal, Sample
>>> result = study(max, Sample(Normal(), 2), truth=0, n=20_000, rng=1)
>>> round(result.bias.value, 1)     # exactly 1 / sqrt(pi) = 0.564
0.6
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from random import Random
from typing import Any, Callable

from .. import _arguments as check
from .._errors import SimulationError
from .._frozen import Frozen
from ..estimation.diagnostics import Review
from ..estimation.driver import prepare, report, solve
from ..estimation.plan import Block, Plan, Tally, t_finding, watch
from ..estimation.problem import Event, Function, Inputs, Problem, finite_values
from ..estimation.questions import PLAIN, mean_plan, probability
from ..estimation.result import Estimate, announce
from ..estimation.settings import Settings, without
from ..generators.streams import seed_or_generator
from ..intervals import Interval
from ..summaries.covariance import summarize_with_squares

_SMALLEST_ERROR = 1e-150  # its square must be a float


class Study(Frozen):
    """The `bias`, standard deviation `sd` and mean squared error `mse` of an estimator."""

    bias: Estimate
    sd: Estimate
    mse: Estimate

    def __init__(self, bias: Estimate, sd: Estimate, mse: Estimate) -> None:
        self._freeze(bias=bias, sd=sd, mse=mse)

    def __str__(self) -> str:
        return "\n".join(f"{name:<5}{estimate}" for name, estimate in self._fields.items())


class _Errors(Plan):
    def __init__(self, problem: Problem, truth: float) -> None:
        super().__init__(problem)
        problem.question, self.truth, self.settings = "study", truth, (truth,)

    def block(self, block: Block, rng: Random) -> Tally:
        points = self.problem.draw(block.size, rng)
        errors = [x - self.truth for x in self.problem.evaluate(points)]
        finite_values("the squared error", [e * e for e in errors], points)
        return {**watch(errors), "moments": summarize_with_squares(errors)}


def study(estimator: Function, inputs: Inputs, truth: float, n: int, **options: Any) -> Study:
    """How far `estimator` falls from `truth` over n data sets. Each figure has its own error."""
    plan = _Errors(Problem(estimator, inputs, "estimator"), check.finite("truth", truth))
    n = check.count("n", n)
    run = prepare(plan, Settings(n=n, **without("study", options, "abs_tol", "rel_tol")))
    with run.opened():
        tally = run.advance(n)
        moments = tally["moments"]
        errors, squares = tally["values"], moments._column(1)
        if 0 < errors.sd < _SMALLEST_ERROR:
            raise SimulationError("the squared errors are too small for a float: scale them up")
    # The variance is the mean of (e - bias)^2, and the delta method takes its root. The second
    # term, for the error of the bias, is all that is left if the estimator has only two values.
    first_order = moments._combination([-2 * errors.mean, 1.0]).stderr
    sd_error = errors.sd and math.hypot(first_order / errors.sd, 2**0.5 * errors.sd / n) / 2

    def figure(value: float, stderr: float, of_squares: bool) -> Estimate:
        review, confidence = Review(), run.settings.confidence
        review.values(errors, tally["extremes"])
        if of_squares:
            review.squares(n)
            if not stderr:
                review.constant(squares)
        least = 0.0 if of_squares else -math.inf
        finding = t_finding(value, stderr, n - 1, confidence, 1.0)
        interval = Interval(max(finding.interval.low, least), finding.interval.high, confidence)
        return report(finding._replace(interval=interval), review, n, plan.name, run.seed)

    result = Study(
        figure(errors.mean, errors.stderr, False),
        figure(errors.sd, sd_error, True),
        figure(squares.mean, squares.stderr, True),
    )
    announce(result.bias, result.sd, result.mse)
    return result


class Covers:
    """Whether the interval made from a draw holds the truth. A class, so that it can be pickled."""

    def __init__(self, make_interval: Function, truth: float) -> None:
        self.make_interval = check.function("make_interval", make_interval)
        self.truth = check.number("truth", truth)

    def __call__(self, *point: Any) -> bool:
        made = self.make_interval(*point)
        try:
            low, high = check.span("it", made.interval if isinstance(made, Estimate) else made)
        except (TypeError, ValueError):
            low, high = math.inf, -math.inf
        if low > high:
            shown = point[0] if len(point) == 1 else point
            raise SimulationError(
                f"make_interval returned {check.show(made)} for {check.show(shown)}; it must "
                "return an Interval, an Estimate, or two numbers in rising order",
                shown,
            )
        return low <= self.truth <= high


def coverage(
    make_interval: Function, inputs: Inputs, truth: float, n: int, **options: Any
) -> Estimate:
    """How often the interval from `make_interval` holds `truth`, over n data sets."""
    return probability(Covers(make_interval, truth), inputs, n=n, **options)


def power_curve(
    rejects: Function,
    inputs_at: Callable[[Any], Inputs],
    parameters: Iterable[Any],
    n: int,
    **options: Any,
) -> list[Estimate]:
    """How often a test rejects, for data from inputs_at(parameter), at each parameter.

    At the null hypothesis this is the type I error. One seed serves every point, which makes the
    curve smooth.
    """
    inputs_at = check.function("inputs_at", inputs_at)
    options = {**without("power_curve", options, "checkpoint")}
    options["rng"] = seed_or_generator(options.get("rng"))
    settings = Settings(n=n, **options)
    laws = map(inputs_at, check.items("parameters", parameters))
    runs = [prepare(mean_plan(Event, rejects, law, "rejects", PLAIN), settings) for law in laws]
    estimates = list(map(solve, runs))
    announce(*estimates)
    return estimates
