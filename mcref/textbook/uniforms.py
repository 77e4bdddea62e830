"""Uniforms: arithmetic that passes for chance, and how long it runs before it repeats."""

import math
from collections.abc import Iterator


def lcg(a: int, c: int, m: int, seed: int) -> Iterator[float]:
    """The endless uniforms of a linear congruential generator.

        state = (a * state + c) mod m        uniform = state / m

    Successive uniforms lie on a lattice, and for m above 2^53 one can round to 1.
    mcref/generators/lcg.py stays below 1, and can jump ahead.

    >>> us = lcg(a=5, c=3, m=16, seed=7)
    >>> [next(us) for _ in range(4)]
    [0.375, 0.0625, 0.5, 0.6875]
    """
    if c == 0 and seed % m == 0:
        raise ValueError(f"seed must not be 0 modulo m, where c=0 sticks for ever, got {seed}")
    state = seed
    while True:
        state = (a * state + c) % m
        yield state / m


def has_full_period(a: int, c: int, m: int) -> bool:
    """Whether `lcg` visits all m states, by the three conditions of Hull and Dobell (1962).

        coprime    c and m have no common factor
        primes     every prime factor of m divides a - 1
        four       if 4 divides m, 4 divides a - 1

    Period is not quality: a = c = 1 passes, and merely counts. With c = 0 the answer is always no;
    mcref/generators/period.py finds what the period then is.

    >>> has_full_period(a=5, c=3, m=16), has_full_period(a=3, c=3, m=16)
    (True, False)
    """
    coprime = math.gcd(c, m) == 1
    # No prime divides m more times than m has bits. So m divides that power of a - 1 just when
    # each of its primes divides a - 1, and we need not factor it.
    primes = pow(a - 1, m.bit_length(), m) == 0
    four = m % 4 != 0 or (a - 1) % 4 == 0
    return coprime and primes and four
