"""How often each assertion fails on correct code, at false_alarm=0.01: 2,000 seeds, n = 2,000.

    python -m tests.tools.false_alarms [WORD...]

With words, only the rows whose names hold one of them.
"""

import math
import sys
from functools import partial

import mcref as mc
from mcref.testing import (
    assert_coverage,
    assert_distribution,
    assert_independent,
    assert_mean,
    assert_probability,
    assert_same_distribution,
)

SAMPLERS = {
    "Cauchy": lambda r: math.tan(math.pi * r.random()),
    "half zeros, half Exponential": lambda r: max(-math.log(2 - 2 * r.random()), 0),
    "26 unequal labels": lambda r: chr(97 + int(26 * r.random() ** 3)),
}
CASES = {
    "`assert_mean`, Normal": partial(assert_mean, float, mc.Normal(), expected=0),
    "`assert_mean`, LogNormal(0, 1)": partial(
        assert_mean, float, mc.LogNormal(), expected=math.exp(0.5)
    ),
    "`assert_mean`, Pareto(2.5)": partial(assert_mean, float, mc.Pareto(2.5), expected=5 / 3),
    "`assert_probability`, 0.3": partial(
        assert_probability, lambda u: u < 0.3, mc.Uniform(), expected=0.3
    ),
    "`assert_distribution`, Normal": partial(
        assert_distribution, lambda r: r.gauss(0, 1), mc.Normal()
    ),
    "`assert_distribution`, a die": partial(
        assert_distribution, lambda r: r.randint(1, 6), mc.DiscreteUniform(1, 6)
    ),
    "`assert_distribution`, 1,000 integers": partial(
        assert_distribution, lambda r: r.randrange(1000), mc.DiscreteUniform(0, 999)
    ),
    "`assert_coverage`, 0.9": partial(
        assert_coverage, lambda u: (u - 0.9, u), mc.Uniform(), truth=0, at_least=0.9
    ),
    **{
        f"`assert_same_distribution`, {name}": partial(assert_same_distribution, draw, draw)
        for name, draw in SAMPLERS.items()
    },
    **{
        f"`assert_independent`, {name}": partial(assert_independent, draw)
        for name, draw in SAMPLERS.items()
    },
}


def alarms(name, runs, n):
    count = 0
    for seed in range(runs):
        try:
            CASES[name](n=n, rng=seed, false_alarm=0.01)
        except AssertionError:
            count += 1
    return count


if __name__ == "__main__":
    print("| Assertion | False alarms |\n|---|--:|")
    for name in CASES:
        if any(word in name for word in sys.argv[1:] or [""]):
            print(f"| {name} | {alarms(name, runs=2000, n=2000) / 2000:.2%} |", flush=True)
