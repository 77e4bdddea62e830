"""An axis: a range of values, its round ticks, and the map from values to a share of its length."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from ..numerics.floats import clamp

_TICKS = 6
_MARGIN = 0.04


class Axis:
    """Holds the finite ones among `values`. `names` labels the positions 0, 1, ... instead."""

    def __init__(
        self,
        label: str,
        values: Iterable[float],
        *,
        log: bool = False,
        flipped: bool = False,
        names: Sequence[str] = (),
    ) -> None:
        self.label, self.log, self.flipped, self.names = str(label), log, flipped, names
        finite = [self._scaled(x) for x in values if math.isfinite(x)] or [0.0]
        low, high = min(finite), max(finite)
        if high - low < 1e-300 + 64 * math.ulp(high):  # too narrow to have ticks of its own
            reach = abs(high) / 100 if abs(high) > 1e-290 else 0.25
            low, high = low - reach, high + reach
        pad = _MARGIN * (high - low)
        self.low, self.high = low - pad, high + pad

    def _scaled(self, x: float) -> float:
        return math.log10(x) if self.log else x / 4  # a quarter, so that no range overflows

    def share(self, x: float) -> float:
        """How far along the axis x lies. Beyond an end, it lies on that end."""
        along = clamp((self._scaled(x) - self.low) / (self.high - self.low), 0.0, 1.0)
        return 1 - along if self.flipped else along

    def ticks(self) -> list[tuple[float, str]]:
        if self.names:
            return list(enumerate(self.names))
        if self.log:
            multiples = (1,) if self.high - self.low > 2.5 else (1, 2, 5)
            powers = range(math.floor(self.low), math.ceil(self.high) + 1)
            values = [k * 10.0**power for power in powers for k in multiples]
            inside = [x for x in values if self.low <= math.log10(x) <= self.high]
            return [(x, _text(x, 3)) for x in inside or [10 ** ((self.low + self.high) / 2)]]
        rough = (self.high - self.low) / _TICKS * 4
        power = math.floor(math.log10(rough))
        multiple = next(k for k in (1, 2, 5, 10) if k * 10.0**power >= rough * 0.7)
        step = multiple * 10.0**power
        counts = range(math.ceil(self.low / step * 4), math.floor(self.high / step * 4) + 1)
        digits = max(len(str(abs(k * multiple))) for k in counts)
        values = [float(f"{k * multiple}e{power}") for k in counts]
        return [(x, _text(x, digits)) for x in values if math.isfinite(x)]


def _text(x: float, digits: int) -> str:
    return f"{x:,.0f}" if x.is_integer() and abs(x) < 1e7 else f"{x:.{digits}g}"
