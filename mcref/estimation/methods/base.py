"""The three roles that a method can fill. Methods of different roles combine with +.

Points      where the points go, and which groups of them are independent
Weights     which laws they are drawn from, and what each then counts for
Controls    a correction of the means, from functions whose means are known

None knows about the others, or about the question. pipeline.py puts them in line.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from enum import Enum
from random import Random
from typing import TYPE_CHECKING, Any, NamedTuple

from ... import _arguments as check
from ..._frozen import Frozen, FrozenMapping
from ...distributions.base import Distribution
from ...numerics.floats import times_exp
from ...running.calls import Columns, Function
from ...running.job import Block, Layout
from ...running.settings import Sizes
from ...summaries.covariance import RunningCovariance, summarize_columns
from ...summaries.means import Errors, Mean, errors_of_mean
from ...summaries.moments import RunningStats
from ...transforms.uniform import index_below
from ..inputs import Inputs, as_law, as_laws

if TYPE_CHECKING:
    from ..learning.pilot import Map, Pilot

_MOST_REPLICATES = 100_000


class Method(Frozen):
    """A way to estimate. Methods of different roles add: `Sobol() + Importance(proposal)`."""

    @property
    def _parts(self) -> tuple[Method, ...]:
        return (self,)

    @property
    def _name(self) -> str:
        return " + ".join(type(part).__name__ for part in self._parts)

    def __add__(self, other: Method) -> Method:
        return Combined(*self._parts, *as_method(other)._parts)


class Group(Enum):
    """What is independent, and so makes one term of the error."""

    DRAW, PAIR, CELL, REPLICATE = range(4)


class Design(NamedTuple):
    """What a method of points is to fill: some laws, in the blocks of one run."""

    laws: tuple[Distribution, ...]
    layout: Layout
    seed: int = 0  # for what all the blocks share
    inputs: tuple[Distribution, ...] = ()  # what a learnt map makes of the laws, if there is one

    @property
    def width(self) -> int:
        """How many uniforms make one point."""
        return sum(law._width for law in self.laws)

    def invert(self, uniforms: Sequence[list[float]], mirrored: bool = False) -> Columns:
        return invert(self.laws, uniforms, mirrored)


def invert(
    laws: Sequence[Distribution], uniforms: Sequence[list[float]], mirrored: bool = False
) -> Columns:
    """The points at these uniforms or, if mirrored, at 1 minus them."""
    source = iter(uniforms)
    return [law._invert([next(source) for _ in range(law._width)], mirrored) for law in laws]


class Points(Method):
    _group: Group

    def _layout(self, width: int, sizes: Sizes) -> Layout:
        """How to cut the run into blocks, and where it may end."""
        raise NotImplementedError

    def _seed(self, source: int | Random) -> int:
        return 0

    def _points(self, design: Design, block: Block, rng: Random) -> Columns:
        raise NotImplementedError

    def _terms(self, f: list[float]) -> Columns:
        """From a block's values, the series of terms whose summaries `_errors` needs."""
        raise NotImplementedError

    def _errors(self, values: RunningCovariance, terms: Sequence[RunningCovariance]) -> Errors:
        """The errors of the values' means; by default, from one series of independent terms."""
        return errors_of_mean(terms[0])

    def _details(self, values: RunningStats, terms: Sequence[RunningStats]) -> dict[str, Any]:
        return {}


class Replicated(Points):
    """Points that depend on one another, so that the run repeats them independently."""

    replicates: int
    _group = Group.REPLICATE

    def __init__(self, replicates: int = 16) -> None:
        self._freeze(replicates=check.count("replicates", replicates, 2, _MOST_REPLICATES))


class Extensible(Replicated):
    """Replicates of a sequence whose first 2^m points are evenly spread, for every m.

    A block holds the next stretch of every replicate, one replicate after another.
    """

    _most_inputs: int
    _index_bits: int  # the sequence has 2^_index_bits points

    def _layout(self, width: int, sizes: Sizes) -> Layout:
        check.count(f"the number of inputs to {self._name}", width, 1, self._most_inputs)
        most, least = self.replicates << self._index_bits, 1 if sizes.n else self.replicates
        check.count(f"n, for {self._name},", sizes.n or 1, 1, most)
        layout = Layout(0, multiple=self.replicates, doubles=True, least=least, most=most)
        return layout._replace(block_size=layout.round_down(sizes.block_size))

    def _seed(self, source: int | Random) -> int:
        return index_below(2**64, source) if isinstance(source, Random) else source

    def _terms(self, f: list[float]) -> Columns:
        size = len(f) // self.replicates
        return [f[start : start + size] for start in range(0, len(f), size)]

    def _errors(self, values: RunningCovariance, terms: Sequence[RunningCovariance]) -> Errors:
        replicate_means = [replicate.mean for replicate in terms]
        return errors_of_mean(summarize_columns(list(zip(*replicate_means))))


class Weights(Method):
    _normalized = False  # whether the weights are divided by their mean, the last column

    def _weigh(self, columns: Columns, log_weights: list[float]) -> tuple[Columns, float]:
        """The columns to average, and the log of a factor that was taken out of them all."""
        raise NotImplementedError

    def _means(self, means: list[Mean], n: int) -> list[Mean]:
        """The means under the target, from those of the weighted columns."""
        return means


class Proposed(Weights):
    """Weights for a proposal that the user gives."""

    proposal: Any

    def __init__(self, proposal: Inputs) -> None:
        if isinstance(proposal, Mapping):
            laws = {key: as_law(f"proposal[{key!r}]", law) for key, law in proposal.items()}
            self._freeze(proposal=FrozenMapping(laws))
        elif listed := as_laws("proposal", proposal):
            self._freeze(proposal=listed if isinstance(proposal, (list, tuple)) else listed[0])
        else:
            raise TypeError("proposal must be a distribution, or a list or dict of them, got None")


class Learner(Weights):
    """Weights for a proposal that is learnt in a pilot (see ../learning/)."""

    _extra = 0  # uniforms that its map needs besides the inputs' own
    _most_inputs: int

    def __init__(self) -> None:
        self._freeze()

    def _learn(self, pilot: Pilot) -> Map:
        raise NotImplementedError

    def _weigh(self, columns: Columns, log_weights: list[float]) -> tuple[Columns, float]:
        return [times_exp(f, log_weights) for f in columns], 0.0


class Controls(Method):
    controls: tuple[Function, ...]
    known: tuple[float, ...]
    beta: tuple[float, ...] | None

    def _correct(self, fs: list[Mean], gs: list[Mean], df: int) -> tuple[list[Mean], int]:
        """The corrected means, and how many of the `df` degrees of freedom that leaves."""
        raise NotImplementedError


_ROLES = {
    Points: "choose the points",
    Weights: "set the weights",
    Controls: "correct the means (one ControlVariates takes a list of controls)",
}


class Combined(Method):
    """At most one method of each role, in the order in which they act."""

    parts: tuple[Method, ...]

    def __init__(self, *parts: Method) -> None:
        ordered: list[Method] = []
        for role, job in _ROLES.items():
            rivals = [part for part in parts if isinstance(part, role)]
            if len(rivals) > 1:
                raise ValueError(
                    f"{rivals[0]._name} and {rivals[1]._name} cannot be combined, for both {job}: "
                    "keep one of them, or see them side by side with compare"
                )
            ordered += rivals
        self._freeze(parts=tuple(ordered))

    @property
    def _parts(self) -> tuple[Method, ...]:
        return self.parts

    def __repr__(self) -> str:
        return " + ".join(map(repr, self.parts))


def as_method(method: Any) -> Method:
    if not isinstance(method, Method):
        is_class = isinstance(method, type) and issubclass(method, Method)
        hint = (
            f"{method.__name__}(...), with brackets" if is_class else "such as Plain() or Sobol()"
        )
        raise TypeError(f"method must be a method, {hint}; got {check.show(method)}")
    return method
