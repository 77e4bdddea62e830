"""A target known only by its log density, up to a constant, and so not quite a distribution."""

from __future__ import annotations

from typing import Callable

from .. import _arguments as check
from .._frozen import Frozen


class Density(Frozen):
    """A target for `SelfNormalized`, known only by its log density up to a constant.

    `logpdf` takes the same arguments as the function being averaged. It returns the log of the
    density, not the density itself, and so minus infinity where the target has no mass. For the
    density p^7 (1 - p)^3:

    >>> from math import inf, log
    >>> target = Density(lambda p: 7 * log(p) + 3 * log(1 - p) if 0 < p < 1 else -inf)
    """

    logpdf: Callable[..., float]

    def __init__(self, logpdf: Callable[..., float]) -> None:
        self._freeze(logpdf=check.function("logpdf", logpdf))
