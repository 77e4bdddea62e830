"""The alias method (Walker, 1977; this construction is Vose's, 1991): a finite law in O(1) a draw.

Pour k probabilities into k columns of equal height, so that no column holds more than two
outcomes: its own, and an "alias" that tops it up. A draw picks a column, then one of the two.
"""

from __future__ import annotations

from collections.abc import Iterable

from .. import _arguments as check
from .._frozen import Frozen
from ..generators.streams import RngLike, generator
from ..numerics.floats import common_integers
from .uniform import index_below


class AliasTable(Frozen):
    """Column i gives i with probability `keep[i]`, and otherwise `alias[i]`.

    >>> AliasTable([1, 3])
    AliasTable(keep=(0.5, 1.0), alias=(1, 1))
    """

    keep: tuple[float, ...]
    alias: tuple[int, ...]

    def __init__(self, weights: Iterable[float]) -> None:
        given = check.data("weights", weights)
        shares = common_integers(check.weights("weights", given, len(given)))  # so nothing leaks
        column = sum(shares)
        heights = [share * len(shares) for share in shares]
        short = [i for i, height in enumerate(heights) if height < column]
        tall = [i for i, height in enumerate(heights) if height >= column]
        alias = list(range(len(heights)))
        while short:
            i = short.pop()
            alias[i] = donor = tall[-1]
            heights[donor] -= column - heights[i]
            if heights[donor] < column:
                short.append(tall.pop())
        self._freeze(keep=tuple(height / column for height in heights), alias=tuple(alias))

    def sample(self, n: int, rng: RngLike = None) -> list[int]:
        """n indexes, each in proportion to its weight."""
        source, keep, alias = generator(rng), self.keep, self.alias
        columns = (index_below(len(keep), source) for _ in range(check.size("n", n)))
        return [i if source.random() < keep[i] else alias[i] for i in columns]
