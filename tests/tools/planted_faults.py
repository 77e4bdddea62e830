"""How often the assertions catch a planted fault, at their default n and rate: 5 seeds of each.

python -m tests.tools.planted_faults
"""

import math
from collections import deque
from functools import partial

import mcref as mc
from mcref.testing import assert_distribution, assert_independent, assert_same_distribution

RUNS = 5
Z = mc.Normal()


def normal(rng):
    return rng.gauss(0, 1)


def cut_off(rng, at):
    while abs(z := normal(rng)) > at:
        pass
    return z


def integers(size):
    return lambda rng: int(size * rng.random())


def letters(rng):
    return "abc"[int(3 * rng.random())]


# A faulty sampler, the right one, and its law.
WRONG_LAWS = {
    "Normal, mean off by 0.03": (lambda r: r.gauss(0.03, 1), normal, Z),
    "Normal, sd 2.5% too large": (lambda r: r.gauss(0, 1.025), normal, Z),
    "Normal, cut off at ±3.5": (partial(cut_off, at=3.5), normal, Z),
    "Normal, 1 in 4,000 replaced by about 9": (
        lambda r: normal(r) + 9 * (r.random() < 1 / 4000),
        normal,
        Z,
    ),
    "Normal, 1 in 10,000 replaced by about 9": (
        lambda r: normal(r) + 9 * (r.random() < 1 / 10_000),
        normal,
        Z,
    ),
    "Normal, rounded to four decimals": (lambda r: round(normal(r), 4), normal, Z),
    "Only the even integers below 10,000": (
        lambda r: 2 * int(5000 * r.random()),
        integers(10_000),
        mc.DiscreteUniform(0, 9999),
    ),
    "Three labels, one 0.012 too likely": (
        lambda r: "a" if r.random() < 0.018 else letters(r),
        letters,
        mc.Categorical("abc", [1, 1, 1]),
    ),
}


def remembering(step, lag=1):
    """Makes a sampler whose draw is step(the draw `lag` calls ago, rng)."""

    def make():
        past = deque([0.0] * lag, maxlen=lag)

        def draw(rng):
            past.append(step(past[0], rng))
            return past[-1]

        return draw

    return make


DEPENDENT = {
    "AR(1), 0.025": remembering(lambda x, r: 0.025 * x + normal(r)),
    "AR(1), 0.015": remembering(lambda x, r: 0.015 * x + normal(r)),
    "-0.025 at lag 16 alone": remembering(lambda x, r: -0.025 * x + normal(r), lag=16),
    "Sizes only: variance 1 + 0.04 x² after x": remembering(
        lambda x, r: math.sqrt(1 + 0.04 * x * x) * normal(r)
    ),
    "A Cauchy that repeats 1 draw in 50": remembering(
        lambda x, r: x if r.random() < 0.02 else math.tan(math.pi * r.random())
    ),
    "Three labels that repeat 1 draw in 50": remembering(
        lambda x, r: x if x and r.random() < 0.02 else letters(r)
    ),
}


def fails(assertion, *arguments, **options):
    try:
        assertion(*arguments, **options)
    except AssertionError:
        return True
    return False


if __name__ == "__main__":
    print("| Fault | `assert_same_distribution` | `assert_distribution` |\n|---|--:|--:|")
    for name, (wrong, right, law) in WRONG_LAWS.items():
        two = sum(fails(assert_same_distribution, wrong, right, rng=s) for s in range(RUNS))
        one = sum(fails(assert_distribution, wrong, law, rng=s) for s in range(RUNS))
        print(f"| {name} | {two} | {one} |", flush=True)
    print("\n| Fault | `assert_independent` |\n|---|--:|")
    for name, make in DEPENDENT.items():
        caught = sum(fails(assert_independent, make(), rng=s) for s in range(RUNS))
        print(f"| {name} | {caught} |", flush=True)
