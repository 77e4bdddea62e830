"""Draws whose law nobody has stated: numbers, which have an order, or labels, which have none."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from .. import _arguments as check
from ..running.calls import Columns, Function, apply, refuse
from .draws import Draws

_MOST_LONE_LABELS = 1000  # in a short run, even a few labels may each come up only once
_SOME = 100  # draws; if no two of so many are equal, there is nothing to count


def outcomes(name: str, draw: Function, points: Columns) -> list[Any]:
    """A block of draws, each in a form that can be counted."""
    values = apply(draw, points)
    if {float, int}.issuperset(map(type, values)) and check.all_finite(values):
        return values
    counted = []
    for i, value in enumerate(values):
        try:
            counted.append(_countable(value))
        except (TypeError, ValueError):
            refuse(name, value, "a number other than NaN, or a hashable label", points, i)
    return counted


def _countable(value: Any) -> Any:
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, (list, tuple)):
        return tuple(map(_countable, value))
    if isinstance(value, (set, Mapping)):
        return frozenset(map(_countable, value if isinstance(value, set) else value.items()))
    if not is_number(value) and check.as_float(value) is not None:
        value = float(value)
    if value != value:
        raise ValueError("NaN equals nothing, so it cannot be counted")
    hash(value)
    return value


def is_number(outcome: Any) -> bool:
    return isinstance(outcome, (float, int))


def check_labels_repeat(draws: Draws[Any], values: Sequence[Any]) -> None:
    """Labels can only be equal or not. If nearly none are, any sampler would pass."""
    __tracebackhide__ = True
    labels = Counter(x for x in values if not is_number(x))
    lone = [label for label, count in labels.items() if count == 1]
    if len(lone) > max(len(values) / 2, _MOST_LONE_LABELS) or len(lone) == len(values) >= _SOME:
        draws.fail(
            f"cannot test draws such as {check.show(lone[0])}: they are not numbers, and most came "
            "up only once, so their counts prove nothing. Test a number made from each, such as "
            "one coordinate or a sum"
        )
