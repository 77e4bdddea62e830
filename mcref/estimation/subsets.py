"""Two questions about part of a law: the mean given an event, and a quantile."""

from __future__ import annotations

import math
from random import Random

from .. import _arguments as check
from ..intervals import quantile_ranks
from ..intervals.interval import miss_rate
from ..intervals.means import z_score
from ..intervals.quantiles import from_order
from ..summaries.moments import summarize_block
from ..summaries.order import OrderStatistics, interpolate
from .diagnostics import FEWEST_EFFECTIVE, Review
from .plan import Block, Finding, NoAnswer, Plan, Tally, t_finding, watch
from .problem import Function, Problem, apply, select, truth_values


class ConditionalPlan(Plan):
    """The draws that meet the condition are a plain sample of random size from the law given it."""

    def __init__(self, problem: Problem, given: Function) -> None:
        super().__init__(problem)
        problem.question = "conditional"
        self.given = check.function("given", given)
        if not problem.inputs:
            raise ValueError("conditional needs inputs, so that f and given see the same draws")

    def block(self, block: Block, rng: Random) -> Tally:
        points = self.problem.draw(block.size, rng)
        met = truth_values("given", apply(self.given, points), points)
        return watch(self.problem.evaluate(select(points, met)))

    def conclude(self, tally: Tally, n: int, confidence: float) -> Finding:
        values = tally["values"]
        if not values.n:
            raise NoAnswer(
                f"none of {n:,} draws met the condition `given`, so there is nothing to average: "
                "raise n, or draw from a Truncated law"
            )
        stderr = values.stderr if values.n > 1 else math.inf
        return t_finding(values.mean, stderr, values.n - 1, confidence, 1.0, hits=values.n)

    def varied(self, tally: Tally) -> bool:
        return tally["values"].n >= FEWEST_EFFECTIVE and super().varied(tally)

    def review(self, tally: Tally, finding: Finding, review: Review) -> None:
        hits = tally["values"].n
        if hits < FEWEST_EFFECTIVE:
            review.warn(
                "few-effective-draws",
                f"only {hits} of the draws met the condition, too few for the interval to hold. "
                "Raise n, or draw from a Truncated law.",
            )
        if hits > 1:
            super().review(tally, finding, review)
        else:
            review.warn("unbounded-interval", "one draw gives no measure of its error. Raise n.")


class QuantilePlan(Plan):
    """Keeps the values as 8-byte floats; for an extreme q, only the tail that is needed."""

    least = 1

    def __init__(self, problem: Problem, q: float, confidence: float) -> None:
        super().__init__(problem)
        problem.question = "quantile"
        self.q, self.confidence = check.level("q", q), confidence

    def lay_out(self, block_size: int, n: int | None, most: int) -> tuple[int, int]:
        largest = n or most
        low, high = quantile_ranks(largest, self.q, max(self.confidence, 0.95))
        needed = min(high, largest - low) + 3  # the interval's ranks, and the value's neighbours
        self.keep = 0 if 4 * needed > largest else needed if self.q > 0.5 else -needed
        self.rigid, self.settings = bool(self.keep), (self.keep,)
        if n:
            check.size("the number of values to keep", abs(self.keep) or n)
        return super().lay_out(block_size, n, most)

    def block(self, block: Block, rng: Random) -> Tally:
        return watch_order(self.problem.simulate(block.size, rng), self.keep)

    def conclude(self, tally: Tally, n: int, confidence: float) -> Finding:
        return quantile_finding(tally["order"], self.q, confidence)

    def review(self, tally: Tally, finding: Finding, review: Review) -> None:
        review_quantile(tally, finding, self.q, review)


def watch_order(values: list[float], keep: int = 0) -> Tally:
    return {"values": summarize_block(values), "order": OrderStatistics.of(values, keep)}


def quantile_finding(order: OrderStatistics, q: float, confidence: float) -> Finding:
    """The standard error is read off the 95% interval, as if the estimate were normal."""
    low, high = from_order(order, q, 0.95)
    stderr = (high / 2 - low / 2) / z_score(0.025)
    return Finding(interpolate(order.at, order.n, q), stderr, from_order(order, q, confidence), 1.0)


def review_quantile(tally: Tally, finding: Finding, q: float, review: Review) -> None:
    values, (low, high) = tally["values"], finding.interval
    if math.isinf(low) or math.isinf(high):
        alpha = miss_rate(finding.interval.confidence, "two-sided")
        needed = math.log(alpha) / math.log1p(-min(q, 1 - q))
        review.warn(
            "unbounded-interval",
            f"{values.n:,} draws are too few to bound the {q!r} quantile on both sides. "
            f"Raise n to at least {math.ceil(min(needed, 1e300)):,}.",
        )
    if values.n > 1 and not values._spread:
        review.constant(values)
