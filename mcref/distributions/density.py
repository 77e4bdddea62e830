"""A target that is known only up to a constant, and so is not quite a distribution."""

from __future__ import annotations

from typing import Callable

from .. import _arguments as check
from .._frozen import Frozen


class Density(Frozen):
    """A target for `SelfNormalized`, known only by its log density up to a constant.

    `logpdf` takes the same arguments as the function being averaged, and returns minus infinity
    where the target has no mass.
    """

    logpdf: Callable[..., float]

    def __init__(self, logpdf: Callable[..., float]) -> None:
        self._freeze(logpdf=check.function("logpdf", logpdf))
