"""A law restricted to a range very far out in one tail.

Far enough out, nearly all that is left lies so close to the range's near edge that the log density
is a straight line there:

    pdf(edge + t) = pdf(edge) * exp(-rate * t)        rate = the slope of -logpdf at the edge

So the distance from the edge is exponential or, for whole numbers, geometric. If the range has the
probability exp(-depth), the curvature that this ignores matters by about 1 / depth, while a Window
loses 1e-16 * depth to rounding. For a normal law, rate = z / sd.
"""

from __future__ import annotations

import math

from .affine import Affine
from .base import CONTINUOUS, INTEGER, Distribution
from .counts import Geometric
from .lifetimes import Exponential
from .window import Window

FAR_LOG_MASS = -1e10  # a log this large has only six digits left for the density
_RISE = 1e-6  # the share of logpdf over which its slope is measured: ten digits are left
_BEND = 1e-3  # how far two successive slopes may differ; the error is about its square


def far_tail(dist: Distribution, low: float, high: float) -> Distribution | None:
    """None unless the range lies far out in one tail, and the density is smooth there."""
    if dist._kind not in (CONTINUOUS, INTEGER) or "pdf" not in dist._offers:
        return None
    whole = dist._kind == INTEGER
    low, high = max(low, dist._support[0]), min(high, dist._support[1])
    if whole:
        low = math.ceil(low) if math.isfinite(low) else low
        high = math.floor(high) if math.isfinite(high) else high
    _, from_low = dist._log_tails_anywhere(dist._just_below(low))
    to_high, _ = dist._log_tails_anywhere(high)
    if min(from_low, to_high) > FAR_LOG_MASS / 2:  # a valley between two modes
        return None
    edge, outward = (low, 1) if from_low < to_high else (high, -1)
    rate = _rate(dist, edge, -outward * (1 if whole else math.ulp(edge)))
    if rate is None:
        return None
    distance: Distribution
    distance = Affine(Geometric(-math.expm1(-rate)), -1) if whole else Exponential(rate)
    if high - low < distance._support[1]:
        distance = Window(distance, distance._support[0], high - low)
    return Affine(distance, edge, outward)


def _rate(dist: Distribution, edge: float, step: float) -> float | None:
    """The slope of logpdf at the edge, from two steps inward. `step` is the least possible one."""
    here = dist.logpdf(edge)
    while abs(dist.logpdf(edge + step) - here) < _RISE * abs(here):
        step *= 2
    points = edge + step, edge + 2 * step
    near, far = ((dist.logpdf(x) - here) / abs(x - edge) for x in points)
    if not (0 < near < math.inf and abs(far - near) < _BEND * near):
        return None
    return near + (near - far)  # each is the slope half way along its step: carry that to the edge
