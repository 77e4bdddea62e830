"""Every value of a stream, in order, at 8 bytes a number."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any

from .. import _arguments as check

_RUN = 4096  # shorter runs are joined, so that the overhead of each stays small


class Runs:
    """The values as a list of runs, so that `a + b` copies few of them."""

    def __init__(self, runs: Sequence[Any] = ()) -> None:
        self.runs = [run for run in runs if run]

    @classmethod
    def of_floats(cls, values: Sequence[float]) -> Runs:
        return cls([array("d", values)])

    def __add__(self, other: Runs) -> Runs:
        last, first = self.runs[-1:], other.runs[:1]
        if last and first and len(last[0]) + len(first[0]) <= _RUN:
            return Runs([*self.runs[:-1], Runs(last + first).joined(), *other.runs[1:]])
        return Runs(self.runs + other.runs)

    def __len__(self) -> int:
        return sum(map(len, self.runs))

    def __iter__(self) -> Iterator[Any]:
        return chain.from_iterable(self.runs)

    def joined(self) -> Sequence[Any]:
        """All the values as one run."""
        kinds = {getattr(run, "typecode", None) for run in self.runs}
        if len(kinds) > 1 or None in kinds:
            return pack(list(self))
        whole = array(kinds.pop() or "d" if kinds else "d")
        for run in self.runs:
            whole += run
        return whole


def pack(values: Sequence[Any]) -> Sequence[Any]:
    """Integers or floats as an array. Anything else, such as labels, stays a list."""
    if check.all_finite(values) and (type(values[0]) is float or float in map(type, values)):
        return array("d", values)
    if set(map(type, values)) == {int}:
        with suppress(OverflowError):
            return array("q", values)
    return list(values)
