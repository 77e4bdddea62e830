"""Two ways to find axes along which a target's coordinates are uncorrelated.

Curvature. If the target is normal, its log density is a quadratic, with one curvature everywhere:

    bend(a) = 2 logpdf(x) - logpdf(x + a) - logpdf(x - a)
    cross(a, b) = (bend(a + b) - bend(a - b)) / 4

Moves along a and b are independent when cross(a, b) = 0, and b - a * cross(a, b) / bend(a) is such
an axis. This finds a ridge at once, and from afar. But it sees only the neighbourhood of x, and
nothing at an edge of the support.

Covariance. The states that a chain has visited show the shape of the whole target, whatever it is.
But they show only as much of a ridge as the chain has walked, and on the way in from a far start
they show nothing but the way.
"""

from __future__ import annotations

import math

from ..numerics.linalg import Matrix, dot
from .densities import Vector, ran_off
from .walker import Walker

_BEST_STEP = 2.4  # standard deviations, along one axis (Gelman, Roberts and Gilks, 1996)
_PROBE = 0.25  # of an axis: short enough to stay inside most supports
_PRIOR = 8  # states for each old axis: they are worth about two independent draws
_LONGEST = 1e300  # a sum of longer axes could overflow
_LEAST_BEND = 0.01  # a tuned axis of a normal law has about 0.4; with far less it is on a flat


def shifted(x: Vector, length: float, direction: Vector) -> Vector:
    return [start + length * along for start, along in zip(x, direction)]


def from_curvature(walker: Walker, old_axes: Matrix) -> Matrix:
    """Each axis, freed of those before it. For d axes it takes 2 d^2 calls of logpdf."""

    def bend(axis: Vector) -> float:
        ends = (shifted(walker.x, length, axis) for length in (_PROBE, -_PROBE))
        return sum(walker.here - walker.target(end) for end in ends)

    axes = list(old_axes)
    for i, a in enumerate(axes):
        bend_a = bend(a)
        for j, b in enumerate(axes[i + 1 :], i + 1):
            plus, minus = bend(shifted(a, 1, b)), bend(shifted(a, -1, b))
            cross, bend_b = (plus - minus) / 4, (plus + minus) / 2 - bend_a
            # A peak has cross^2 < bend_a * bend_b. Far from that, or at an edge, we learn nothing.
            if bend_a > _LEAST_BEND and cross * cross < 2 * bend_a * bend_b < math.inf:
                axes[j] = shifted(b, -cross / bend_a, a)
    return axes


def from_covariance(states: Matrix, old_axes: Matrix) -> Matrix:
    """Axes for the covariance of the states, blended with that of the old axes.

    Few states lie close to a flat, which a proposal made from them alone would never leave. So each
    old axis counts as a few more states.
    """
    prior = _PRIOR * len(old_axes)
    total = len(states) + prior
    new, old = _BEST_STEP / math.sqrt(total), math.sqrt(prior / total)
    columns = []
    for values, entries in zip(zip(*states), zip(*old_axes)):
        mean = math.fsum(x / len(values) for x in values)
        columns.append([new * (x - mean) for x in values] + [old * x for x in entries])
    if not all(math.hypot(*column) < _LONGEST for column in columns):
        ran_off()
    return _square_root(columns)


def _square_root(columns: Matrix) -> Matrix:
    """Axes such that the sum of axis[i] * axis[j] is dot(columns[i], columns[j]).

    They are Cholesky's factor, but found by Gram and Schmidt's method, which squares nothing, and
    so loses half as many digits on a narrow ridge.
    """
    axes: Matrix = []
    while columns:
        first, *others = columns
        length = math.hypot(*first)
        unit = [x / (length or 1.0) for x in first]
        shares = [dot(unit, column) for column in others]
        columns = [shifted(column, -share, unit) for share, column in zip(shares, others)]
        axes.append([0.0] * len(axes) + [length, *shares])
    return axes
