"""The fast Fourier transform (Cooley and Tukey, 1965), and the products at every lag that it gives.

    X[k] = sum of x[t] * w^(k t)        w = exp(-2 pi i / n)

The even entries of X are the transform of x's first half plus its second, and the odd entries that
of their difference, turned by w^t. So a transform is two of half the size, and costs n log n.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from operator import add, mul, sub


def transform(values: Sequence[complex]) -> list[complex]:
    """For a length that is a power of two. The smaller transforms lie interleaved in one list."""
    x, half = list(values), len(values) // 2
    turns = [cmath.rect(1.0, -math.pi * t / half) for t in range(half)]
    width = 1  # the number of transforms
    while width <= half:
        first, second = x[:half], x[half:]
        even, odd = list(map(add, first, second)), list(map(sub, first, second))
        # Either loop interleaves the same values, and we take the shorter.
        if width * width < half:
            for k in range(width):
                x[k :: 2 * width] = even[k::width]
                x[k + width :: 2 * width] = map(mul, odd[k::width], turns[::width])
        else:
            x = []
            for t in range(0, half, width):
                x += even[t : t + width] + [value * turns[t] for value in odd[t : t + width]]
        width *= 2
    return x


def lagged_products(series: Sequence[Sequence[float]]) -> list[float]:
    """For each lag, the sum of x[t] * x[t + lag] over every t and every one of the series.

    They are the transform of the squared sizes of the transform (Wiener and Khinchin).

    >>> [round(total, 9) for total in lagged_products([[1, 2, 3]])]
    [14.0, 8.0, 3.0]
    """
    n = len(series[0])
    size = 1 << (2 * n - 1).bit_length()  # padded with zeros, so that no lag wraps round
    power = [0.0] * size
    for i in range(0, len(series), 2):  # two at a time, as real and imaginary parts
        pair = list(map(complex, *series[i : i + 2]))
        spectrum = transform(pair + [0j] * (size - n))
        power = [total + abs(z) ** 2 for total, z in zip(power, spectrum)]
    return [z.real / size for z in transform(power)[:n]]
