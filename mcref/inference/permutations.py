"""Permutation tests. The null hypothesis makes many arrangements of the data equally likely.

    kind           the null hypothesis                    an arrangement             how many
    independent    x and y come from one law              deals all the values anew  comb(n + m, n)
    paired         a pair is as likely either way round   swaps some of the pairs    2^n
    association    x and y are independent                shuffles y against x       n!

The data are then one arrangement like any other, and p is the share of arrangements whose
statistic is as extreme. If they are few we number them and try them all. If not, we draw some.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from random import Random
from typing import TYPE_CHECKING, Any

from .. import _arguments as check
from ..generators.streams import stream
from ..numerics.precision import SINGLE
from ..running.calls import Function
from ..transforms.shuffle import shuffled
from .common import DEFAULT_REPLICATES, Data, Samples, evaluate, observations, replicate_settings
from .significance import ALTERNATIVES, Null, Significance, run_test
from .ties import Observed

if TYPE_CHECKING:
    from ..running.options import RunOptions, Unpack

_PLENTY = 64  # values; so many have more arrangements than any n, and we need not count further
_REORDERINGS = 4
_SLOPPY = 16 * SINGLE  # what the order of its sums may cost a statistic that works in singles


class Splits:
    def __init__(self, x: list[Any], y: list[Any]) -> None:
        self.pool, self.size = x + y, len(x)
        self.count = math.comb(len(self.pool), min(len(x), len(y), _PLENTY))

    def draw(self, rng: Random) -> Samples:
        mixed = shuffled(self.pool, rng)
        return [mixed[: self.size], mixed[self.size :]]

    def numbered(self, number: int) -> Samples:
        """Each value in turn goes to x in the first `with_it` of the ways that remain."""
        x: list[Any] = []
        y: list[Any] = []
        ways = self.count
        for left, value in zip(range(len(self.pool), 0, -1), self.pool):
            with_it = ways * (self.size - len(x)) // left
            if number < with_it:
                x.append(value)
                ways = with_it
            else:
                y.append(value)
                number, ways = number - with_it, ways - with_it
        return [x, y]


class Swaps:
    def __init__(self, x: list[Any], y: list[Any]) -> None:
        self.pairs, self.count = list(zip(x, y)), 2 ** min(len(x), _PLENTY)

    def draw(self, rng: Random) -> Samples:
        return self._swapped([rng.random() < 0.5 for _ in self.pairs])

    def numbered(self, number: int) -> Samples:
        """Bit i of the number swaps pair i."""
        return self._swapped([number >> i & 1 for i in range(len(self.pairs))])

    def _swapped(self, swaps: list[int]) -> Samples:
        return [[pair[side ^ swap] for pair, swap in zip(self.pairs, swaps)] for side in (0, 1)]


class Pairings:
    def __init__(self, x: list[Any], y: list[Any]) -> None:
        self.x, self.y, self.count = x, y, math.factorial(min(len(y), _PLENTY))

    def draw(self, rng: Random) -> Samples:
        return [self.x, shuffled(self.y, rng)]

    def numbered(self, number: int) -> Samples:
        """The number's digits, in the bases n, n - 1, ..., each choose from what is left of y."""
        left, y = self.y[:], []
        while left:
            number, digit = divmod(number, len(left))
            y.append(left.pop(digit))
        return [self.x, y]


_KINDS: dict[str, type[Splits | Swaps | Pairings]] = {
    "independent": Splits,
    "paired": Swaps,
    "association": Pairings,
}


class _EveryArrangement(Null):
    name, exact = "exact", True

    def replicate(self, number: int, rng: Random) -> float:
        return evaluate(self.statistic, self.simulate(number), "an arrangement of the data")


def permutation_test(
    statistic: Function,
    x: Iterable[float],
    y: Iterable[float],
    n: float = DEFAULT_REPLICATES,
    alternative: str = "two-sided",
    kind: str = "independent",
    **options: Unpack[RunOptions],
) -> Significance:
    """Test that x and y have one law, as "independent" or "paired" samples, or no "association".

    statistic(x, y) is compared with its values on n arrangements of the data. If there are at most
    n, all are tried, and p is exact. For independent samples it must not depend on their order.

    >>> permutation_test(lambda x, y: sum(x) - sum(y), [4, 5, 6], [1, 2, 3]).pvalue
    0.1
    >>> permutation_test(lambda x, y: sum(x) - sum(y), [4, 5, 6], [1, 2, 3], kind="paired").pvalue
    0.25
    """
    statistic = check.function("statistic", statistic)
    alternative = check.choice("alternative", alternative, ALTERNATIVES)
    kind = check.choice("kind", kind, list(_KINDS))
    settings = replicate_settings("permutation_test", n, options)
    data, independent = observations({"x": x, "y": y}), kind == "independent"
    if not independent and len(set(lengths := list(map(len, data.samples)))) > 1:
        raise ValueError(f"x and y must have one length for kind={kind!r}, got {lengths}")
    observed = Observed(statistic, data, evaluate(statistic, data.samples, "the data"))
    if independent:
        _refuse_if_order_matters(observed)
    ways, question = _KINDS[kind](*data.samples), "permutation_test"
    question += "" if independent else f", {kind}"  # so that a checkpoint knows its kind
    if ways.count <= settings.sizes.most:
        settings.n = ways.count
        job: Null = _EveryArrangement(question, observed, ways.numbered, settings.block_size)
    else:
        job = Null(question, observed, ways.draw, settings.block_size)
    result = run_test(job, observed, alternative, settings)
    if not independent:
        result._derive(_counted="arrangements")
    return result


def _refuse_if_order_matters(observed: Observed) -> None:
    """Shuffle within each sample, and see. The data may hide it, so we try a split of them too."""
    statistic, rng = observed.statistic, stream(0, 0)

    def value_on(samples: Samples) -> float:
        return evaluate(statistic, samples, "an arrangement of the data", nan=True)

    split = Data(Splits(*observed.samples).draw(rng), observed.precision)
    other = Observed(statistic, split, value_on(split.samples))
    for start in (observed, other):
        for _ in range(_REORDERINGS):
            value = value_on([shuffled(sample, rng) for sample in start.samples])
            if _differs(value, start, abs(observed.value - other.value)):
                if value_on(start.samples) != start.value:  # not the order, but its own randomness
                    return
                raise ValueError(
                    f"statistic went from {start.value:.6g} to {value:.6g} when the values within "
                    "each sample were shuffled, so it depends on their order or pairing, which "
                    "kind='independent' destroys. Pass kind='association' to test whether x and y "
                    "are related, or kind='paired' to test for a difference within pairs"
                )


def _differs(value: float, start: Observed, real_gap: float) -> bool:
    """Whether the gap is surely more than rounding. A refusal needs more room than a tie does."""
    gap = abs(value - start.value)
    if not gap > _SLOPPY * abs(start.value) or not start.has_digits_to_spare:
        return False
    rounding = max(start.rounding, min(_SLOPPY, start.most_rounding))
    # A statistic of ranks has no leverage, and yet it rounds.
    return gap > rounding * (start.leverage or (real_gap if math.isfinite(real_gap) else 0.0))
