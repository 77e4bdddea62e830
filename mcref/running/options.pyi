"""The keywords of `Settings`, for type checkers and editors. A run never imports this."""

import os
from collections.abc import Callable
from concurrent.futures import Executor
from typing import TypedDict

from typing_extensions import TypeAlias, Unpack as Unpack

from ..generators.streams import RngLike

Progress: TypeAlias = bool | Callable[[int, int], object] | None
Path: TypeAlias = str | os.PathLike[str] | None

class ChainOptions(TypedDict, total=False):
    executor: Executor | None
    progress: Progress

class BlockOptions(TypedDict, total=False):
    confidence: float
    executor: Executor | None
    block_size: float
    progress: Progress

class RunOptions(BlockOptions, total=False):
    """For a function that has an `n` of its own, and takes no tolerance."""

    rng: RngLike
    checkpoint: Path

class ToleranceOptions(RunOptions, total=False):
    abs_tol: float | None
    rel_tol: float | None
    max_n: float

class Options(ToleranceOptions, total=False):
    n: float | None
