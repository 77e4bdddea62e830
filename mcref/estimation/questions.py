"""The questions that users ask. Each builds a problem, picks a plan, and hands both to the driver.

`inputs` says what the function receives:

    one distribution         f(x)
    a list of them           f(x1, x2, ...), independent
    a vector distribution    f(point)
    None                     f(rng), for a simulation that draws what it needs

Every question takes the options of `estimate`.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from .. import _arguments as check
from ..generators.streams import RngLike
from ..intervals import Interval
from .diagnostics import Review
from .driver import answer, report
from .functions import DeltaPlan, RatioPlan
from .integrals import HitOrMiss, Integral
from .methods.base import Method
from .methods.plain import Plain, average
from .plan import Plan, Tally, merge, watch
from .problem import Event, Function, Inputs, Problem
from .result import Estimate, announce
from .settings import DEFAULT_BLOCK_SIZE, DEFAULT_MAX_N, Settings
from .subsets import ConditionalPlan, QuantilePlan, quantile_finding, review_quantile, watch_order

PLAIN = Plain()


def estimate(
    f: Function,
    inputs: Inputs = None,
    *,
    n: int | None = None,
    method: Method = PLAIN,
    confidence: float = 0.95,
    rng: RngLike = None,
    abs_tol: float | None = None,
    rel_tol: float | None = None,
    max_n: int = DEFAULT_MAX_N,
    executor: Any = None,
    block_size: int = DEFAULT_BLOCK_SIZE,
    progress: Any = None,
    checkpoint: Any = None,
) -> Estimate:
    """The mean of f over its inputs, with a confidence interval.

    n            input points to spend; 100,000 if neither it nor a tolerance is given
    method       how to choose and weight them
    rng          a seed, a random.Random, or None for a fresh seed, which the result records
    abs_tol      run until the interval's half-width is this small ...
    rel_tol      ... or this share of the value, whichever comes first ...
    max_n        ... but spend no more than this
    executor     a concurrent.futures.Executor on which to run the blocks
    block_size   points to a block; with the seed, it decides the result
    progress     True for a bar on standard error, or a function (done, total)
    checkpoint   a file in which to save the run, and from which the same call resumes

    >>> import math, mcref
    >>> math.e - 1 in estimate(math.exp, mcref.Uniform(), n=10_000, rng=1).interval
    True
    """
    settings = Settings(
        n=n,
        confidence=confidence,
        rng=rng,
        abs_tol=abs_tol,
        rel_tol=rel_tol,
        max_n=max_n,
        executor=executor,
        block_size=block_size,
        progress=progress,
        checkpoint=checkpoint,
    )
    return answer(mean_plan(Problem, f, inputs, "f", method), settings)


def probability(
    event: Function, inputs: Inputs = None, *, method: Method = PLAIN, **options: Any
) -> Estimate:
    """The probability that `event` returns True. Under Plain the interval is Clopper-Pearson's."""
    return answer(mean_plan(Event, event, inputs, "event", method), Settings(**options))


def integrate(h: Function, bounds: Any, *, method: Method = PLAIN, **options: Any) -> Estimate:
    """The integral of h over (low, high), or over a list of such ranges, one for each argument.

    An end may be infinite, and a reversed range changes the sign.
    """
    return _integral(Integral(h, bounds), _allowed("integrate", method), Settings(**options))


def hit_or_miss(
    h: Function, bounds: Any, height: float, *, method: Method = PLAIN, **options: Any
) -> Estimate:
    """The integral of h, which lies from 0 to `height`, from the share of points beneath it.

    It has more variance than `integrate`, but its interval under Plain is exact.
    """
    _allowed("hit_or_miss", method, "Plain", "Antithetic", "Stratified", "LatinHypercube", "Sobol")
    return _integral(HitOrMiss(h, bounds, height), method, Settings(**options))


def quantile(
    f: Function, inputs: Inputs = None, *, q: float, method: Method = PLAIN, **options: Any
) -> Estimate:
    """The q quantile of f: the type 7 sample quantile, with the exact order-statistic interval."""
    _allowed("quantile", method, "Plain")
    settings = Settings(**options)
    return answer(QuantilePlan(Problem(f, inputs), q, settings.confidence), settings)


def ratio(
    f: Function,
    inputs: Inputs = None,
    *,
    fieller: bool = False,
    method: Method = PLAIN,
    **options: Any,
) -> Estimate:
    """E[y] / E[x], where f returns (y, x). `details["bias"]` estimates its bias.

    The interval is the delta method's or, on request, Fieller's, which may be unbounded.
    """
    _allowed("ratio", method, "Plain")
    plan = RatioPlan(Problem(f, inputs), check.flag("fieller", fieller))
    return answer(plan, Settings(**options))


def conditional(
    f: Function, inputs: Inputs, *, given: Function, method: Method = PLAIN, **options: Any
) -> Estimate:
    """E[f | given]. f is called only where `given` is true; `details["hits"]` says how often."""
    _allowed("conditional", method, "Plain")
    return answer(ConditionalPlan(Problem(f, inputs), given), Settings(**options))


def delta(
    g: Function, f: Function, inputs: Inputs = None, *, method: Method = PLAIN, **options: Any
) -> Estimate:
    """g(E[y1], E[y2], ...) for a smooth g, where f returns the tuple (y1, y2, ...)."""
    _allowed("delta", method, "Plain")
    return answer(DeltaPlan(Problem(f, inputs), g), Settings(**options))


def summarize(
    values: Iterable[float], *, confidence: float = 0.95, q: float | None = None
) -> Estimate:
    """The mean, or the q quantile, of independent draws made elsewhere, with the usual checks.

    The values are read once, and for a mean are not held in memory.

    >>> print(summarize([9.8, 10.1, 10.0, 9.7, 10.4]))
    10.00 (standard error 0.12), 95% interval [9.66, 10.34]; Plain, n = 5
    """
    confidence = check.level("confidence", confidence)
    q = None if q is None else check.level("q", q)
    tally: Tally = {}
    for block in check.chunks("values", values):
        tally = merge(tally, watch(block) if q is None else watch_order(block))
    n = tally["values"].n if tally else 0
    check.enough("values", n, 1 if q else 2)
    review = Review()
    if q is None:
        finding = average(tally, confidence)
        review.values(tally["values"], tally["extremes"])
    else:
        finding = quantile_finding(tally["order"], q, confidence)
        review_quantile(tally, finding, q, review)
    result = report(finding, review, n, "Plain", None)
    announce(result)
    return result


def mean_plan(kind: type[Problem], f: Function, inputs: Inputs, name: str, method: Method) -> Plan:
    problem = kind(f, inputs, name, density=_allowed(kind.question, method)._takes_density)
    return method._plan(problem)


def _allowed(question: str, method: Any, *kinds: str) -> Method:
    """Check that `method` is a method and, if kinds are listed, one of them."""
    if not isinstance(method, Method):
        is_class = isinstance(method, type) and issubclass(method, Method)
        hint = (
            f"{method.__name__}(...), with brackets" if is_class else "such as Plain() or Sobol()"
        )
        raise TypeError(f"method must be a method, {hint}; got {check.show(method)}")
    if kinds and type(method).__name__ not in kinds:
        names = ", ".join(kinds)
        raise ValueError(
            f"{question} cannot use method={type(method).__name__}; it can use {names}"
        )
    return method


def _integral(problem: Integral, method: Method, settings: Settings) -> Estimate:
    if problem.empty:  # exactly 0, with nothing to draw
        seed = settings.source if isinstance(settings.source, int) else None
        nothing = Interval(0, 0, settings.confidence)
        return Estimate(0.0, 0.0, nothing, 0, type(method).__name__, seed)
    return answer(method._plan(problem), settings)
