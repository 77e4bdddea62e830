"""The jackknife: leave out each piece of the data in turn, and see how far the statistic falls.

That fall is the piece's influence, its own part of the estimate's error. For a mean it is just the
piece's distance from the rest, over n.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress

from ..generators.streams import stream
from ..running.calls import Function
from ..summaries.moments import RunningStats
from ..transforms.shuffle import shuffled
from .common import Samples, evaluate
from .schemes import Rows

_MOST_GROUPS = 1000  # more pieces are left out a group at a time, so that the cost is linear


def acceleration(statistic: Function, samples: Samples, schemes: Sequence[Rows]) -> float:
    """A sixth of the skewness of the estimate, as the pieces' influences show it."""
    influences = []
    for scheme in schemes:
        pieces = max(scheme.piece_of) + 1
        if pieces > 2:  # two have no skew, and one alone may have no statistic
            # Random groups: in sorted or periodic data, neighbours are alike.
            groups = shuffled((i % _MOST_GROUPS for i in range(pieces)), stream(0, 0))
            group_of = [groups[piece] for piece in scheme.piece_of]
            influences += _influences(statistic, samples, scheme, group_of)
    length = math.hypot(*influences)
    return math.fsum((x / length) ** 3 for x in influences) / 6 if length else 0.0


def influences_in_order(statistic: Function, samples: Samples, scheme: Rows) -> list[float]:
    """The influence of each row or, if there are many, of each short stretch of rows."""
    stretch = math.ceil(scheme.size / _MOST_GROUPS)
    group_of = [row // stretch for row in range(scheme.size)]
    with suppress(Exception):  # only a check asks, and the statistic may need all of its rows
        return _influences(statistic, samples, scheme, group_of)[: scheme.size // stretch]
    return []


def _influences(
    statistic: Function, samples: Samples, scheme: Rows, group_of: list[int]
) -> list[float]:
    groups, left_out = max(group_of) + 1, []
    for group in range(groups):
        rows = [row for row, own in enumerate(group_of) if own != group]
        value = evaluate(statistic, scheme.take(samples, rows), "a jackknife sample", nan=True)
        if math.isfinite(value):
            left_out.append(value)
    mean = RunningStats(left_out).mean if left_out else 0.0
    return [(mean - x) * ((groups - 1) / groups) for x in left_out]
