"""A function and the laws of its inputs: drawing points, and checking what comes back.

A block of points is held as columns, one list for each argument, so that each law draws its
share of the block in one step.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import compress
from random import Random
from typing import Any, Callable, NoReturn

from .. import _arguments as check
from .._errors import SimulationError
from ..distributions.base import Distribution, check_distribution
from ..distributions.density import Density

Columns = list[list[Any]]
Function = Callable[..., Any]
Inputs = Any  # None, a distribution or a list of them


def as_inputs(name: str, inputs: Inputs, density: bool = False) -> tuple[Any, ...]:
    """An `inputs` argument as a tuple, one entry for each argument of the function."""
    if inputs is None:
        return ()
    if not isinstance(inputs, (list, tuple)):
        return (_input(name, inputs, density),)
    check.enough(name, len(inputs), 1)
    return tuple(_input(f"{name}[{i}]", law, density) for i, law in enumerate(inputs))


def _input(name: str, law: Any, density: bool) -> Distribution | Density:
    if not isinstance(law, Density):
        return check_distribution(name, law)  # type: ignore[no-any-return]
    if not density:
        raise ValueError(
            f"{name} is a Density, which cannot be drawn from: it needs "
            "method=SelfNormalized(proposal), under estimate or probability"
        )
    return law


class Problem:
    """E[f(inputs)]. With no inputs, f is given the generator and draws what it needs."""

    question = "estimate"
    scale: float | None = None  # if set, each value is 0 or this, and the answer lies between

    def __init__(self, f: Function, inputs: Inputs, name: str = "f", density: bool = False) -> None:
        self.f, self.name = check.function(name, f), name
        self.inputs = as_inputs("inputs", inputs, density)

    def draw(self, size: int, rng: Random) -> Columns:
        if not self.inputs:
            return [[rng] * size]
        return [law._sample(size, rng) for law in self.inputs]

    @property
    def width(self) -> int:
        """How many uniforms make one point."""
        return sum(law._width for law in self.inputs)

    def invert(self, uniforms: Sequence[list[float]], mirrored: bool = False) -> Columns:
        """The points at given uniforms, one column of them for each unit of width."""
        source = iter(uniforms)
        return [
            law._invert([next(source) for _ in range(law._width)], mirrored) for law in self.inputs
        ]

    def evaluate(self, columns: Columns) -> list[float]:
        """The value at each point."""
        return self.evaluate_other(self.f, self.name, columns)

    def simulate(self, size: int, rng: Random) -> list[float]:
        """The values at `size` fresh, independent points."""
        return self.evaluate(self.draw(size, rng))

    def evaluate_other(self, function: Function, name: str, columns: Columns) -> list[float]:
        """The values of another function, such as a control, under the same question."""
        return finite_values(name, apply(function, columns), columns)

    def evaluate_vectors(self, columns: Columns, length: int | None = None) -> list[list[float]]:
        """For an f that returns several numbers: one list of values for each of them."""
        rows = apply(self.f, columns)
        for i, row in enumerate(rows):
            if not isinstance(row, (tuple, list)) and getattr(row, "ndim", None) != 1:
                refuse(self.name, row, "a tuple of numbers", columns, i)
            if len(row) != (length := length or len(row) or 1):
                refuse(self.name, row, f"a tuple of {length} numbers", columns, i)
        return [finite_values(self.name, list(values), columns) for values in zip(*rows)]


class Event(Problem):
    """P(event(inputs)): the mean of a function that is true or false."""

    question = "probability"
    scale: float | None = 1.0

    def evaluate(self, columns: Columns) -> list[float]:
        return truth_values(self.name, apply(self.f, columns), columns)


def apply(function: Function, columns: Columns) -> list[Any]:
    """What the function returns at each point. (`map` would swallow its StopIteration.)"""
    if len(columns) == 1:
        return [function(x) for x in columns[0]]
    return [function(*point) for point in zip(*columns)]


def finite_values(name: str, values: list[Any], columns: Columns) -> list[float]:
    """What a function returned for a block, once each is known to be a finite real number."""
    if check.all_finite(values):
        return values
    numbers = []
    for i, value in enumerate(values):
        x = check.as_float(value)
        if x is None or not math.isfinite(x):
            refuse(name, value, "a finite real number", columns, i)
        numbers.append(x)
    return numbers


def truth_values(name: str, values: list[Any], columns: Columns) -> list[float]:
    """What a condition returned for a block, once each is known to be true or false."""
    if check.all_finite(values) and set(values) <= {0, 1}:
        return values
    for i, value in enumerate(values):
        if check.as_float(value) not in (0, 1):
            refuse(name, value, "True or False", columns, i)
    return list(map(float, values))


def refuse(name: str, value: Any, wanted: str, columns: Columns, i: int) -> NoReturn:
    """Stop the run, because a function gave a bad value at point i."""
    point = point_at(columns, i)
    if isinstance(point, Random):
        point, place = None, f"on call {i + 1} of a block"
    else:
        place = f"at the input {check.show(point)}"
    message = f"{name} returned {check.show(value)} {place}; it must return {wanted}"
    raise SimulationError(message, point)


def point_at(columns: Columns, i: int) -> Any:
    return columns[0][i] if len(columns) == 1 else tuple(column[i] for column in columns)


def select(columns: Columns, chosen: Sequence[Any]) -> Columns:
    """The points at which `chosen` is true."""
    return columns if all(chosen) else [list(compress(column, chosen)) for column in columns]
