"""Functions of means, by the delta method.

Near the true means a smooth function is nearly linear, so its error is that of a linear combination
of the means. For a ratio r = mean(y) / mean(x) that gives

    stderr = sd(y - r x) / (sqrt(n) |mean(x)|)        bias = Cov(r x - y, x) / (n mean(x)^2)

It fails where the function is not nearly linear over a few standard errors, above all where a
denominator may be zero. Fieller's interval (1954) does not linearise: it holds every r for which
mean(y) - r mean(x) could be 0, and that may be the whole line.
"""

from __future__ import annotations

import math
from random import Random

from .. import _arguments as check
from .._errors import SimulationError
from ..intervals import Interval, student_t
from ..numerics.floats import clamp, quotient
from ..summaries.covariance import RunningCovariance, summarize_columns
from ..summaries.extremes import Extremes
from ..summaries.regression import error_directions
from .diagnostics import Review
from .plan import Block, Finding, NoAnswer, Plan, Tally, t_finding, watch_terms
from .problem import Function, Problem

_CLEAR_OF_ZERO = 5  # standard errors; nearer than this, the delta interval of a ratio is lopsided
_STEP = 0.01  # of a standard error, for a derivative ...
_STEP_IN_ULPS = 1000  # ... or more, if the means or g would not feel so small a step
_STRIDE = 2  # standard errors over which g should be nearly linear


class _Means(Plan):
    length: int | None = None

    def block(self, block: Block, rng: Random) -> Tally:
        return self.summaries(self.columns(block, rng))

    def columns(self, block: Block, rng: Random) -> list[list[float]]:
        return self.problem.evaluate_vectors(self.problem.draw(block.size, rng), self.length)

    def summaries(self, columns: list[list[float]]) -> Tally:
        extremes = {f"extremes {i}": Extremes(column) for i, column in enumerate(columns)}
        return {f"moments of {len(columns)}": summarize_columns(columns), **extremes}

    def moments(self, tally: Tally) -> RunningCovariance:
        found: list[RunningCovariance] = [p for name, p in tally.items() if "moments" in name]
        if len(found) > 1:
            lengths = " and ".join(str(part.dimension) for part in found)
            raise SimulationError(f"f must return tuples of one length, but returned {lengths}")
        return found[0]

    def varied(self, tally: Tally) -> bool:
        """A zero error is believed only if every entry varied, and not merely between two steps."""
        moments = self.moments(tally)
        entries = range(moments.dimension)
        spreads = [moments._column(i)._spread for i in entries]
        try:
            if self.conclude(tally, moments.n, 0.5).stderr:
                return True
        except (ArithmeticError, ValueError, NoAnswer):
            if all(spreads):
                raise
            return False  # an entry that has not come up yet is 0, which may be outside the domain
        return all(spreads) and not any(tally[f"extremes {i}"].jump for i in entries)

    def review(self, tally: Tally, finding: Finding, review: Review) -> None:
        moments = self.moments(tally)
        if not self.varied(tally):
            review.warn(
                "constant-output",
                f"nothing that the answer depends on varied in {moments.n:,} draws, so a zero "
                "error proves nothing: a rare outcome may not have come up yet. Raise n.",
            )
        for i in range(moments.dimension):
            review.tails(moments._column(i), tally[f"extremes {i}"], f"values of f's entry {i}")


class RatioPlan(_Means):
    length = 2

    def __init__(self, problem: Problem, fieller: bool) -> None:
        super().__init__(problem)
        self.fieller = fieller
        problem.question = "ratio"

    def block(self, block: Block, rng: Random) -> Tally:
        ys, xs = columns = self.columns(block, rng)
        tally = self.summaries(columns)
        y, x = self.moments(tally).mean
        ratio = clamp(y / x) if x else 0.0  # this block's own stands in for the final one
        return {**tally, **watch_terms([clamp(y - ratio * x) for y, x in zip(ys, xs)])}

    def conclude(self, tally: Tally, n: int, confidence: float) -> Finding:
        moments = self.moments(tally)
        (y, x), (_, xy), (_, xx) = moments._means, *moments._products
        if not moments.mean[1] or math.isinf(ratio := quotient(y, x)):
            raise NoAnswer(f"the denominators of {n:,} draws average {moments.mean[1]}: no ratio")
        stderr = moments._combination([1.0, -ratio]).stderr / abs(moments.mean[1])
        bias = quotient(y * xx - x * xy, n * (n - 1) * x**3)
        finding = t_finding(ratio, stderr, n - 1, confidence, 1.0, bias=bias)
        if not self.fieller:
            return finding
        # The ends are ratio + d, where (1 - doubt) d^2 - 2 t^2 bias d - t^2 stderr^2 = 0.
        t = student_t(0, 1, n - 1, confidence).high
        doubt = min(t * self._relative_error(moments), 1.0) ** 2
        if doubt == 1:
            return finding._replace(interval=Interval(-math.inf, math.inf, confidence))
        reach = math.hypot(t * bias, math.sqrt(1 - doubt) * stderr)
        low, high = (ratio + t * (t * bias + sign * reach) / (1 - doubt) for sign in (-1, 1))
        return finding._replace(interval=Interval(low, high, confidence))

    def _relative_error(self, moments: RunningCovariance) -> float:
        denominator = moments._column(1)
        return denominator.stderr / abs(denominator.mean)

    def review(self, tally: Tally, finding: Finding, review: Review) -> None:
        error = self._relative_error(self.moments(tally))
        if math.isinf(finding.interval.high) or (not self.fieller and error * _CLEAR_OF_ZERO > 1):
            advice = "Raise n." if self.fieller else "Raise n, or pass fieller=True."
            review.warn(
                "unbounded-interval",
                f"the denominator's mean is only {1 / error:.2g} standard errors from 0, so the "
                f"ratio may be far larger than its standard error suggests. {advice}",
            )
        super().review(tally, finding, review)
        size = self.moments(tally)._column(0)._size
        review.outliers(tally["terms"], tally["outer terms"], "values of y - ratio * x", size)


class DeltaPlan(_Means):
    def __init__(self, problem: Problem, g: Function) -> None:
        super().__init__(problem)
        self.g = check.function("g", g)
        problem.question = "delta"

    def _at(self, means: tuple[float, ...], direction: list[float], step: float) -> float:
        point = tuple(mean + step * d for mean, d in zip(means, direction))
        value = check.as_float(result := self.g(*point))
        if value is None or not math.isfinite(value):
            message = f"g returned {check.show(result)} at the means {check.show(point)}"
            raise SimulationError(f"{message}; it must return a finite real number", point)
        return value

    def _slope(self, means: tuple[float, ...], direction: list[float]) -> float:
        """How far g moves when the means move by one standard error in this direction.

        Stepping in standard errors, and only along directions in which the means really vary,
        makes this independent of their scale and keeps it inside g's domain.
        """
        grain = min(math.ulp(mean) / abs(d) for mean, d in zip(means, direction) if d)
        step = max(_STEP, _STEP_IN_ULPS * grain)
        while True:
            ahead, behind = (self._at(means, direction, s) for s in (step, -step))
            if step >= 1 or abs(ahead - behind) >= _STEP_IN_ULPS * math.ulp(ahead):
                return (ahead - behind) / (2 * step)
            step *= 10

    def conclude(self, tally: Tally, n: int, confidence: float) -> Finding:
        moments = self.moments(tally)
        means = moments.mean
        value = self._at(means, list(means), 0.0)
        stderr = math.hypot(*(self._slope(means, d) for d in error_directions(moments)))
        return t_finding(value, stderr, n - 1, confidence, 1.0)

    def _bend(self, moments: RunningCovariance, value: float) -> float:
        """The farthest that g strays from its tangent within a stride; infinite if it fails."""
        means, worst = moments.mean, 0.0
        for direction in error_directions(moments):
            slope = self._slope(means, direction)
            for step in (-_STRIDE, _STRIDE):
                try:
                    worst = max(worst, abs(self._at(means, direction, step) - value - slope * step))
                except (ArithmeticError, ValueError, SimulationError):
                    return math.inf
        return worst

    def review(self, tally: Tally, finding: Finding, review: Review) -> None:
        rounding = _STEP_IN_ULPS * math.ulp(finding.value)
        if self._bend(self.moments(tally), finding.value) > finding.stderr + rounding:
            review.warn(
                "unbounded-interval",
                "g is far from linear within two standard errors of the means, as near a zero "
                "denominator, so the interval may be much too narrow. Raise n.",
            )
        super().review(tally, finding, review)
