"""Adaptive Metropolis: learn the target's shape in warm-up, and then hold the proposal fixed.

A random walk is slow along a narrow ridge, because its steps must be as short as the ridge is
narrow. The cure is a proposal shaped like the target (Haario, Saksman and Tamminen, 2001):

    y = x + scale * sum of z[k] * axes[k]        z standard normal

where the axes are the columns of a matrix A, and A A^T is a multiple of the target's covariance.
Warm-up runs in windows. In each the walker moves along one axis at a time, with a step tuned for
that axis alone, so it moves however poor the axes are. Then it takes new ones (see axes.py):

1. from the curvature, after each of some short windows, while it finds its way in from the start;
2. from the covariance of the window's own states, so that the start is forgotten. These windows
   grow, since better axes make a longer look worth while.

Last it moves along all the axes at once, and tunes the scale. After that nothing changes, so the
draws are those of an ordinary Metropolis chain. One covariance cannot fit a target that bends, or
whose width varies, as a funnel's does. The chain is then slow.
"""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator
from itertools import repeat

from ..numerics.linalg import Matrix, dot
from .axes import from_covariance, from_curvature, shifted
from .densities import Vector
from .walker import Step, Walker

FIRST_STEP = 1e-3  # short, for a step soon grows, and a wild one may overflow the user's logpdf
_CURVATURE_SHARE, _COVARIANCE_SHARE = 0.3, 0.6  # of the warm-up; the rest tunes the scale
_SHORT_WINDOW = 20  # sweeps, each of which tries every axis once
_GROWTH = 1.5
_STEEP = 3.0  # a rise of the log density that is rare once the walker has arrived


def least_warmup(size: int) -> int:
    """Enough for each coordinate to find its scale, and each pair its correlation."""
    return 1000 * size + 50 * size**2


def adaptive_moves(walker: Walker, first_steps: Vector, warmup: int) -> Iterator[bool]:
    """Move the walker for ever, with one call of logpdf a time, and yield whether it moved."""
    size, left = len(first_steps), warmup
    axes = [[step * (i == k) for i in range(size)] for k, step in enumerate(first_steps)]

    probes = 2 * size**2
    cost = _SHORT_WINDOW * size + probes
    for _ in range(int(warmup * _CURVATURE_SHARE) // cost):
        _, axes = yield from _window(walker, axes, _SHORT_WINDOW, hurry=True)
        axes, left = from_curvature(walker, axes), left - cost
        yield from repeat(False, probes)

    for sweeps in growing_windows(int(warmup * _COVARIANCE_SHARE) // size):
        states, axes = yield from _window(walker, axes, sweeps, hurry=False)
        axes, left = from_covariance(states, axes), left - sweeps * size

    # The best rate falls from 0.44 in one dimension to 0.234 in many (Gelman and others, 1996).
    step = Step(1 / math.sqrt(size), rate=0.234 + 0.206 / size)
    rows, lengths = list(map(list, zip(*axes))), [step.length]
    for _ in range(left):
        chance, taken = _jump(walker, rows, step.length)
        step.tune(chance)
        lengths.append(step.length)
        yield taken

    settled = sorted(lengths[len(lengths) // 2 :])
    scale = settled[len(settled) // 2]  # their median is steadier than the last of them
    while True:
        yield _jump(walker, rows, scale)[1]


def growing_windows(sweeps: int) -> list[int]:
    """Lengths that add up to `sweeps`. The last takes what is too little for two.

    >>> growing_windows(600)
    [20, 30, 45, 67, 100, 338]
    """
    lengths, length = [], _SHORT_WINDOW
    while sweeps >= length * (1 + _GROWTH):
        lengths.append(length)
        sweeps, length = sweeps - length, int(length * _GROWTH)
    return [*lengths, sweeps] if sweeps else []


def _window(
    walker: Walker, axes: Matrix, sweeps: int, hurry: bool
) -> Generator[bool, None, tuple[Matrix, Matrix]]:
    """It returns the state after each sweep, and the axes at their tuned lengths."""
    steps, states = [Step(1.0) for _ in axes], []
    for _ in range(sweeps):
        for step, axis in zip(steps, axes):
            before = walker.here
            chance, taken = walker.try_move(shifted(walker.x, step.length * walker.normal(), axis))
            step.tune(chance)
            if hurry and walker.here > before + _STEEP:
                step.length *= 2  # on a slope half of all moves are taken, however short they are
            yield taken
        states.append(walker.x)
    return states, [[step.length * along for along in axis] for step, axis in zip(steps, axes)]


def _jump(walker: Walker, rows: Matrix, scale: float) -> tuple[float, bool]:
    z = [walker.normal() for _ in rows]
    return walker.try_move(shifted(walker.x, scale, [dot(row, z) for row in rows]))
