"""A job turns one stream of uniforms into the summary of one block. Summaries merge.

Once a job has begun and spent its pilot, if any, it does not change while its blocks run. So any
process can run any of them.
"""

from __future__ import annotations

from random import Random
from typing import Any, Callable, Generic, NamedTuple, TypeVar

from .calls import Columns
from .settings import Sizes

Summary = TypeVar("Summary")


def merge(first: Any, second: Any) -> Any:
    """The summary of both. Neither is changed, so an interrupted merge spoils nothing.

    A record merges field by field, unless it has a + of its own. None summarises nothing.
    """
    if first is None or second is None:
        return second if first is None else first
    if type(first).__add__ is not tuple.__add__:
        return first + second
    fields = list(map(merge, first, second))
    return tuple(fields) if type(first) is tuple else type(first)(*fields)


class Block(NamedTuple):
    """Points `start` to `start + size - 1` of a run, which draw from stream `number`."""

    number: int
    start: int
    size: int


class Layout(NamedTuple):
    """How a run is cut into blocks, and where it may end."""

    block_size: int
    round: int = 0  # points in a stretch of blocks that belong together; 0 if each stands alone
    multiple: int = 1  # n is a multiple of this ...
    doubles: bool = False  # ... perhaps by a power of two ...
    least: int = 2  # ... and is no less than this ...
    most: int = 2**63  # ... and no more than this
    rigid: bool = False  # whether the blocks depend on n, so that a saved run cannot be extended

    @property
    def step(self) -> int:
        """The points that a run to a tolerance adds at a time."""
        return self.round or self.block_size

    def round_up(self, n: int) -> int:
        count = -(-n // self.multiple)
        return self.multiple * (1 << (count - 1).bit_length() if self.doubles else count)

    def round_down(self, n: int) -> int:
        count = min(n, self.most) // self.multiple
        return self.multiple * (1 << max(count.bit_length() - 1, 0) if self.doubles else count)

    def block(self, number: int) -> Block:
        """Where a block lies, at its full size. No block straddles the end of a round."""
        rounds, place = divmod(number, -(-self.step // self.block_size))
        offset = place * self.block_size
        return Block(number, rounds * self.step + offset, min(self.block_size, self.step - offset))


class State(NamedTuple):
    """All that a run has learnt. It is replaced whole, so Ctrl-C never finds it half updated.

    A last block that n cut short is kept apart: a longer run would draw it again at full size.
    """

    blocks: int = 0
    summary: Any = None
    short_size: int = 0
    short_summary: Any = None
    goal: int = 0  # the n that a run to a tolerance is heading for
    pilot: Any = None  # the scores of the pilot's points so far


class Job(Generic[Summary]):
    layout: Layout
    sizes: Sizes | None = None  # of its blocks, if the settings' n is more than they get:
    pilot = 0  # ... points that are spent before the blocks, in `learn`
    cost = 1  # ... and calls of the function for each point of a block

    # What a checkpoint must agree on, and the types of record that it may hold.
    question: str
    name = "Plain"
    inputs: tuple[Any, ...] = ()
    settings: tuple[Any, ...] = ()
    records: tuple[Any, ...] = ()
    names: Any = None  # of the inputs, if they have any

    def spent(self, n: int) -> int:
        """The points that a run has spent once its blocks hold n."""
        return self.pilot + self.cost * n

    def begin(self, source: int | Random) -> None:
        """Called once before any block, with the run's seed or generator."""

    def learn(self, scores_of: Callable[[Columns], list[float]]) -> None:
        """Called next, if there is a pilot. `scores_of` runs `score`, wherever blocks are run."""

    def score(self, points: Columns) -> list[float]:
        raise NotImplementedError

    def block(self, block: Block, rng: Random) -> tuple[Summary, Columns]:
        """The block's summary, and the values by which to recognise the user's functions."""
        raise NotImplementedError

    def version_1(self) -> Any:
        """The reader of this job's checkpoints of version 1."""
        raise NotImplementedError
