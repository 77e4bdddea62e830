"""How often evenly spread points miss an event that is just too likely for their no-hit bound.

python -m tests.tools.no_hits [RUNS [N]]
"""

import math
import sys

import mcref as mc
from tests.support import silently

EVENTS = {
    "a strip": lambda p: lambda x, y: abs(x - 0.3) < p / 2,
    "16 strips": lambda p: lambda x, y: x * 16 % 1 < p,
    "a corner": lambda p: lambda x, y: max(x, y) < math.sqrt(p),
    "a disc": lambda p: lambda x, y: math.pi * ((x - 0.4) ** 2 + (y - 0.6) ** 2) < p,
    "a diagonal band": lambda p: lambda x, y: (x - y) % 1 < p,
}


def misses(event, method, runs, n):
    """The share of runs that see no hit, and the share whose interval misses."""

    def ask(p, seed):
        return silently(mc.probability, event(p), [mc.Uniform()] * 2, method=method, n=n, rng=seed)

    p = 1.01 * ask(0, 0).interval.high
    results = [ask(p, seed) for seed in range(runs)]
    return sum(not r.value for r in results) / runs, sum(
        p not in r.interval for r in results
    ) / runs


def main(runs=400, n=1024):
    for method in mc.LatinHypercube(), mc.Sobol():
        for name, event in EVENTS.items():
            none, missed = misses(event, method, runs, n)
            print(f"{method._name}, {name}: no hit {none:.1%}, covers {1 - missed:.1%}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
