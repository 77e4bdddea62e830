"""The `inputs` argument, which says what the function receives.

one distribution         f(x)
a list of them           f(x1, x2, ...), independent
a vector distribution    f(point)
None                     f(rng), for a simulation that draws what it needs
"""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import Any

from .. import _arguments as check
from ..distributions.base import Distribution, check_distribution
from ..distributions.density import Density
from ..running.calls import Columns

Inputs = Any  # None, a distribution or a list of them


def as_laws(name: str, inputs: Inputs, density: bool = False) -> tuple[Any, ...]:
    """An `inputs` argument as a tuple, one entry for each argument of the function."""
    if inputs is None:
        return ()
    if not isinstance(inputs, (list, tuple)):
        return (_law(name, inputs, density),)
    check.enough(name, len(inputs), 1)
    return tuple(_law(f"{name}[{i}]", law, density) for i, law in enumerate(inputs))


def _law(name: str, law: Any, density: bool) -> Distribution | Density:
    if not isinstance(law, Density):
        return check_distribution(name, law)  # type: ignore[no-any-return]
    if not density:
        raise ValueError(
            f"{name} is a Density, known only by its log, and cannot be drawn from: it needs "
            "method=SelfNormalized(proposal)"
        )
    return law


def sample(laws: Sequence[Distribution], size: int, rng: Random) -> Columns:
    """Independent points, from each law's own sampler."""
    return [law._sample(size, rng) for law in laws] or [[rng] * size]
