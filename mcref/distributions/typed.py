"""What a law's values are, for editors and type checkers. When run, each name is `Distribution`.

`Distribution` itself says `Any`, for a draw may be a label, a vector or a data set. A family that
knows better inherits from one of these.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Generic, TypeVar

from ..generators.streams import RngLike
from .base import Distribution

if TYPE_CHECKING:
    # Covariant, so that a list of laws of several types is still a list of distributions.
    Value = TypeVar("Value", covariant=True)
    Mean = TypeVar("Mean", covariant=True)
    Variance = TypeVar("Variance", covariant=True)

    class Of(Distribution, Generic[Value, Mean, Variance]):
        @property
        def mean(self) -> Mean: ...
        @property
        def variance(self) -> Variance: ...
        def ppf(self, p: float) -> Value: ...
        def isf(self, p: float) -> Value: ...
        def draw(self, rng: RngLike = None) -> Value: ...
        def sample(self, n: float, rng: RngLike = None) -> list[Value]: ...

    Vector = tuple[float, ...]
    OfFloats = Of[float, float, float]
    OfInts = Of[int, float, float]
    OfGiven = Of[Any, float, float]  # values like those that it was built from
    OfVectors = Of[Vector, Vector, tuple[Vector, ...]]
    OfLists = Of[list[Any], Any, Any]
else:
    OfFloats = OfInts = OfGiven = OfVectors = OfLists = Distribution
