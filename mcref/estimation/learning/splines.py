"""A smooth rising curve x(y) on (0, 1), through given edges: x(i / bins) = edges[i].

Within a bin it is Gregory and Delbourgo's (1982) ratio of two quadratics, which rises whatever its
slopes at the two ends. Where the edges crowd toward an end of the range, as at a pole or in a tail,
the last bin is a power of y instead, so that the crowding goes on all the way.
"""

from __future__ import annotations

import math

Edges = list[float]

_CROWDED = 1.1  # the least power that counts as crowding
_STEEPEST = 12.0


def through(edges: Edges, ys: list[float]) -> tuple[list[float], list[float]]:
    """x(y) at each y, and the log of its slope there."""
    bins = len(edges) - 1
    chords = [(b - a) * bins for a, b in zip(edges, edges[1:])]
    inner = [2 / (1 / a + 1 / b) for a, b in zip(chords, chords[1:])]
    slopes = [chords[0] * (chords[0] / inner[0]), *inner, chords[-1] * (chords[-1] / inner[-1])]
    powers = {}
    for end, neighbour, edge in (0, 1, 1), (bins - 1, bins - 2, bins - 1):
        if (power := min(math.log2(1 + chords[neighbour] / chords[end]), _STEEPEST)) > _CROWDED:
            powers[end], slopes[edge] = power, power * chords[end]
    xs, logs = [], []
    for y in ys:
        i = min(int(y * bins), bins - 1)
        t, chord = y * bins - i, chords[i]
        if i in powers:
            depth = (1 - y) * bins if i else t
            rise, slope = depth ** powers[i], powers[i] * depth ** (powers[i] - 1)
            rise = 1 - rise if i else rise
        else:
            left, right = slopes[i] / chord, slopes[i + 1] / chord
            bottom = 1 + (left + right - 2) * t * (1 - t)
            rise = t * (t + left * (1 - t)) / bottom
            slope = (right * t * t + 2 * t * (1 - t) + left * (1 - t) ** 2) / (bottom * bottom)
        xs.append(edges[i] + rise * chord / bins)
        logs.append(math.log(slope * chord))
    return xs, logs
