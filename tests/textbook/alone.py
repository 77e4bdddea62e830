"""Reproduce known gains and intervals with nothing but a copy of the textbook folder.

    python -I -S alone.py DIRECTORY NAME

A gain is the exact variance of plain Monte Carlo over the method's measured one, at the same number
of evaluations. The noisiest, for cos Z, has terms of kurtosis 171 and so a relative error of 2.1%
here. Each may be off by 10%, and each value by 5 standard errors: by the normal approximation,
correct code fails on fewer than one seed in 100,000.
"""

import importlib
import math
import sys
from random import Random

sys.path.insert(0, sys.argv[1])
book = importlib.import_module(sys.argv[2])
N, rng = 400_000, Random(1)
us = [rng.random() for _ in range(N)]
zs = [z for u, v in zip(us[::2], us[1::2]) for z in book.box_muller(u, v)]


def same(x):
    return x


def normal(mean, sd):
    return lambda x: math.exp(-(((x - mean) / sd) ** 2) / 2) / (sd * math.sqrt(math.tau))


def check(name, found, mean, mean_square, gain):
    value, stderr = found
    measured = (mean_square - mean**2) / N / stderr**2
    print(f"{name}: gain {measured:.4g}, exact {gain}")
    assert abs(measured / gain - 1) < 0.1 and abs(value - mean) < 5 * stderr


EXP = math.e - 1, (math.e**2 - 1) / 2
SIN = 1 - math.cos(1), 1 / 2 - math.sin(2) / 4
COS = math.exp(-1 / 2), (1 + math.exp(-2)) / 2
TAIL = 3.167124183e-5, 3.167124183e-5
PEAK = (2 - math.exp(-8) - math.exp(-2)) / 10, (2 - math.exp(-16) - math.exp(-4)) / 20

check("antithetic, exp U", book.antithetic(math.exp, same, us[: N // 2]), *EXP, 30.93)
check("antithetic, sin U", book.antithetic(math.sin, same, us[: N // 2]), *SIN, 99.59)
check("control, exp U", book.control_variate(math.exp, same, 0.5, us), *EXP, 61.43)
found = book.control_variate(math.cos, lambda z: 1 - z * z / 2, 0.5, zs)
check("control, cos Z", found, *COS, 12.61)
found = book.importance(lambda x: x > 4, normal(0, 1), normal(4, 1), [4 + z for z in zs])
check("importance, Z > 4", found, *TAIL, 6999)
xs = [8 + 2 * z for z in zs]
found = book.importance(
    lambda x: math.exp(-abs(x - 8)), lambda x: (0 < x < 10) / 10, normal(8, 2), xs
)
check("importance, a peak", found, *PEAK, 3.520)
samples = [[(i + u) / 10 for u in us[i::10]] for i in range(10)]
check("10 strata, exp U", book.stratified(math.exp, samples, [0.1] * 10), *EXP, 91.01)

for k, n, ends in [
    (650, 10_000, (0.0588083637977425, 0.0716098558195304)),
    (17, 10_000, (0.000825383531340458, 0.003076935970789162)),
    (0, 1000, (0, 0.005284306039497)),
]:
    assert all(map(math.isclose, book.clopper_pearson(k, n, 0.99), ends))
assert book.quantile_interval(range(1, 10_001), 0.99, 0.99) == (9873, 9926)
assert book.quantile_interval(range(1, 10_001), 0.05, 0.99) == (445, 558)
assert "mcref" not in sys.modules
print("intervals and ranks agree")
