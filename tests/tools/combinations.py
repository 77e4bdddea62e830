"""Every question under every combination of points, weights and controls, against exact answers.

python -m tests.tools.combinations [RUNS [WORD ...]]

Only cells whose names hold all the words are run. One that strays outside 92% to 98% is run again,
on five times as many new seeds.

The cells with Lattice or a learner are slow, so they get a twentieth of the runs. That is too few
to judge one cell, so they are judged together, and each has seeds that no other cell uses.
"""

import math
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial, reduce
from itertools import product
from operator import add
from statistics import fmean
from typing import NamedTuple

import mcref as mc
from tests.support import identity, silently
from tests.tools.calibration import call_on_normal, upper_tail

N = 1024
SLOW_METHODS = ("Lattice", "Adaptive", "Vegas")
U, Z = mc.Uniform(), mc.Normal()
BOX = [(0, 2), (0, 1)]


def growth(z, u):
    return math.exp(z / 2) * (1 + u)


def line(z, u):
    return 2 + z / 2 + u


def total(z, u):
    return z + u


def is_large(z, u):
    return z + u > 1.8


def growth_and_line(z, u):
    return growth(z, u), line(z, u)


def two_powers(z, u):
    return z + u, (z + u) ** 2


def sd(first, second):
    return math.sqrt(second - first * first)


def bowl(z, u):
    return z + z * z / 4 + u


def _call_beyond(k):
    """The integral of E[max(Z - s, 0)] over s from k on."""
    return ((1 + k * k) * upper_tail(k) - k * math.exp(-k * k / 2) / math.sqrt(math.tau)) / 2


GROWTH, AREA = 1.5 * math.exp(1 / 8), 3 * (math.e - 1)
LARGE = call_on_normal(0.8) - call_on_normal(1.8)  # P(Z + U > 1.8)
MEAN_IF_LARGE = 1.8 + (_call_beyond(0.8) - _call_beyond(1.8)) / LARGE


class Problem(NamedTuple):
    question: object
    f: object
    arguments: tuple
    keywords: dict
    truth: float

    def ask(self, wrap=identity, **options):
        return self.question(wrap(self.f), *self.arguments, **self.keywords, **options)


PROBLEMS = {
    "estimate": Problem(mc.estimate, growth, ([Z, U],), {}, GROWTH),
    "probability": Problem(mc.probability, is_large, ([Z, U],), {}, LARGE),
    "integrate": Problem(mc.integrate, growth, (BOX,), {}, AREA),
    "hit_or_miss": Problem(mc.hit_or_miss, growth, (BOX, 6), {}, AREA),
    "ratio": Problem(mc.ratio, growth_and_line, ([Z, U],), {}, GROWTH / 2.5),
    "conditional": Problem(mc.conditional, total, ([Z, U],), {"given": is_large}, MEAN_IF_LARGE),
    "delta": Problem(partial(mc.delta, sd), two_powers, ([Z, U],), {}, math.sqrt(13 / 12)),
    "difference": Problem(mc.difference, growth, (line, [Z, U]), {}, GROWTH - 2.5),
    "quantile": Problem(mc.quantile, total, ([Z, U],), {"q": 1 - LARGE}, 1.8),
    "expected_shortfall": Problem(
        mc.expected_shortfall, total, ([Z, U],), {"q": 1 - LARGE}, MEAN_IF_LARGE
    ),
}
POINTS = [
    mc.Plain(),
    mc.Antithetic(),
    mc.Stratified(4),
    mc.LatinHypercube(),
    mc.Sobol(),
    mc.Lattice(),
]


def _methods(name):
    over_box = name in ("integrate", "hit_or_miss")
    proposal = [mc.Normal(1.2, 1) if over_box else mc.Normal(0.5, 1.3), U]
    weights = [
        None,
        mc.Importance(proposal),
        mc.SelfNormalized(proposal),
        mc.Adaptive(),
        mc.Vegas(),
    ]
    controls = [None, mc.ControlVariates(bowl, 11 / 3 if over_box else 0.75)]
    if name in ("quantile", "expected_shortfall"):
        controls = [None]  # these refuse them
    return [reduce(add, filter(None, parts)) for parts in product(POINTS, weights, controls)]


CELLS = {
    f"{name}, {method._name}": (problem, method)
    for name, problem in PROBLEMS.items()
    for method in _methods(name)
}


def results(cell, seeds):
    problem, method = CELLS[cell]
    return [silently(problem.ask, method=method, n=N, rng=seed) for seed in seeds]


def rates(cell, seeds):
    """The fractions of runs that cover and that warn, and how many runs those are of."""
    found = results(cell, seeds)
    covers = fmean(CELLS[cell][0].truth in result.interval for result in found)
    return covers, fmean(bool(result.warnings) for result in found), len(found)


def is_slow(cell):
    return any(method in cell for method in SLOW_METHODS)


def measure(cell, runs):
    if is_slow(cell):
        first = list(CELLS).index(cell) * runs
        return rates(cell, range(first, first + max(runs // 20, 1)))
    row = rates(cell, range(runs))
    return row if 0.92 <= row[0] <= 0.98 else rates(cell, range(runs, 6 * runs))


def report(name, rows):
    """Print the mean rates of some cells."""
    if rows:
        covers, warns, counts = zip(*rows)
        line = f"{name}: covers {fmean(covers):.1%}, warns {fmean(warns):.1%}, of {sum(counts)}"
        print(line, flush=True)


def main(runs=400, *words):
    cells = [cell for cell in CELLS if all(word in cell for word in words)]
    rows = {}
    with ProcessPoolExecutor() as pool:
        for cell, row in zip(cells, pool.map(partial(measure, runs=int(runs)), cells)):
            rows[cell] = row
            report(cell, [row])
    report("All the quick cells", [rows[cell] for cell in cells if not is_slow(cell)])
    slow = list(filter(is_slow, cells))
    for word in SLOW_METHODS:
        report(f"The cells with {word}", [rows[cell] for cell in slow if word in cell])
    for name in PROBLEMS:
        report(f"The slow cells of {name}", [rows[cell] for cell in slow if cell.startswith(name)])


if __name__ == "__main__":
    main(*sys.argv[1:])
