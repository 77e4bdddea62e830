"""Lattice against Sobol: the figures of docs/choosing.md.

python -m tests.tools.lattice_study errors [RUNS [SEED]]
python -m tests.tools.lattice_study coverage [RUNS [N]]

Both give Sobol's root mean square error over Lattice's. It is taken from the runs' standard errors,
whose squares are unbiased for it and far less noisy than the errors themselves. Sobol's comes
largely from rare bad scrambles, so few runs understate it, and with it Lattice's lead.
"""

import cmath
import math
import random
import sys
from itertools import product
from operator import mul
from statistics import fmean, geometric_mean

import mcref as mc
from tests.support import silently
from tests.tools.calibration import CALL, STOCK, call_on_normal, payoff, upper_tail

U, Z = mc.Uniform(), mc.Normal()
SOBOL, LATTICE = mc.Sobol(), mc.Lattice()
SIZES = (2**12, 2**14, 2**16)


# Each family takes slopes a and centres u, and gives f and its integral over the unit cube.


def oscillatory(a, u):
    phase = math.tau * u[0]
    exact = cmath.exp(1j * phase) * math.prod((cmath.exp(1j * k) - 1) / (1j * k) for k in a)
    return lambda *x: math.cos(phase + sum(map(mul, a, x))), exact.real


def product_peak(a, u):
    exact = math.prod(k * (math.atan(k * c) + math.atan(k * (1 - c))) for k, c in zip(a, u))
    return lambda *x: 1 / math.prod([k**-2 + (t - c) ** 2 for k, t, c in zip(a, x, u)]), exact


def corner_peak(a, u):
    corners = product((0, 1), repeat=len(a))
    total = math.fsum((-1) ** sum(v) / (1 + sum(map(mul, a, v))) for v in corners)
    exact = total / math.factorial(len(a)) / math.prod(a)
    return lambda *x: (1 + sum(map(mul, a, x))) ** -(len(a) + 1), exact


def gaussian(a, u):
    sides = [(math.erf(k * c) + math.erf(k * (1 - c))) / (2 * k) for k, c in zip(a, u)]
    exact, centre = math.pi ** (len(a) / 2) * math.prod(sides), list(map(mul, a, u))
    return lambda *x: math.exp(-(math.dist(list(map(mul, a, x)), centre) ** 2)), exact


DIFFICULTIES = {oscillatory: 9.0, product_peak: 7.25, corner_peak: 1.85, gaussian: 7.03}


def genz(family, dimension, rng):
    """A random member, whose slopes add up to between 0.3 and 1 times the family's difficulty."""
    a = [rng.uniform(0.05, 1) for _ in range(dimension)]
    scale = rng.uniform(0.3, 1) * DIFFICULTIES[family] / sum(a)
    f, exact = family([scale * k for k in a], [rng.random() for _ in a])
    return f, [U] * dimension, exact


def smooth(family, dimension):
    return genz(family, dimension, random.Random(dimension))


PROBLEMS = {
    "smooth: exp(U)": (math.exp, [U], math.e - 1),
    "smooth: Gaussian, 2 inputs": smooth(gaussian, 2),
    "smooth: corner peak, 5 inputs": smooth(corner_peak, 5),
    "kink: abs(U - 0.3)": (lambda u: abs(u - 0.3), [U], 0.29),
    "kink: max(U + V - 1.2, 0)": (lambda u, v: max(u + v - 1.2, 0), [U, U], 0.8**3 / 6),
    "kink: the largest of 5 uniforms": (max, [U] * 5, 5 / 6),
    "jump: U, plus 1 if U < 0.3": (lambda u: u + (u < 0.3), [U], 0.8),
    "jump: U² + V² < 1": (lambda u, v: u * u + v * v < 1, [U, U], math.pi / 4),
    "jump: U + V < 0.7": (lambda u, v: u + v < 0.7, [U, U], 0.245),
    "jump: exp(U + V) if U < 0.3 and V < 0.6": (
        lambda u, v: math.exp(u + v) * (u < 0.3 and v < 0.6),
        [U, U],
        math.expm1(0.3) * math.expm1(0.6),
    ),
    # The lattice lines up with a diagonal of these two inputs, and 0.62 just misses a line of it.
    "jump: the first and last of 5 add to less than 0.62": (
        lambda *u: u[0] + u[4] < 0.62,
        [U] * 5,
        0.62**2 / 2,
    ),
    "unbounded: exp(Z)": (math.exp, [Z], math.exp(0.5)),
    "unbounded: Z²": (lambda z: z * z, [Z], 1),
    "unbounded: call option": (payoff(1.2), [STOCK], CALL),
    "unbounded: max(Y + Z - 1, 0)": (
        lambda y, z: max(y + z - 1, 0),
        [Z, Z],
        math.sqrt(2) * call_on_normal(math.sqrt(0.5)),
    ),
    "unbounded: exp of the mean of 5 normals": (
        lambda *z: math.exp(sum(z) / 5),
        [Z] * 5,
        math.exp(0.1),
    ),
}
EVENTS = {
    "rare: Z > 3.9": (lambda z: z > 3.9, [Z], upper_tail(3.9)),
    "rare: U + V < 0.03": (lambda u, v: u + v < 0.03, [U, U], 0.03**2 / 2),
    "rare: abs(U - V) < 0.001": (lambda u, v: abs(u - v) < 0.001, [U, U], 1 - 0.999**2),
}


def results(question, problem, method, n, seeds):
    f, inputs, _ = problem
    return [silently(question, f, inputs, method=method, n=n, rng=seed) for seed in seeds]


def error(found):
    return math.sqrt(fmean(result.stderr**2 for result in found))


def lead(problem, n, seeds):
    sobol, lattice = (results(mc.estimate, problem, m, n, seeds) for m in (SOBOL, LATTICE))
    return error(sobol) / error(lattice)


def errors(runs=10, seed=1):
    """The geometric mean of the lead, on two random members of each of Genz's smooth families."""
    rng = random.Random(seed)
    print("| Inputs |", *(f"n = {n:,} |" for n in SIZES), "All |\n|--:|--:|--:|--:|--:|")
    for dimension in (2, 5, 10):
        problems = [genz(family, dimension, rng) for family in [*DIFFICULTIES] * 2]
        leads = [
            geometric_mean(lead(each, n, rng.sample(range(10**9), runs)) for each in problems)
            for n in SIZES
        ]
        print(f"| {dimension} |", *(f"{x:.1f} |" for x in [*leads, geometric_mean(leads)]))


def coverage(runs=400, n=4096):
    """Sobol, which only sets the scale, gets a tenth of the runs."""
    print("| Problem | Covers | Sobol's error over Lattice's |\n|---|--:|--:|")
    for name, problem in {**PROBLEMS, **EVENTS}.items():
        question = mc.probability if name in EVENTS else mc.estimate
        found = results(question, problem, LATTICE, n, range(runs))
        rival = results(question, problem, SOBOL, n, range(max(runs // 10, 1)))
        covers = fmean(problem[2] in result.interval for result in found)
        ratio = f"{error(rival) / error(found):.2g}" if name in PROBLEMS else ""
        print(f"| {name} | {covers:.1%} | {ratio} |")


if __name__ == "__main__":
    if sys.argv[1:2] not in (["errors"], ["coverage"]):
        raise SystemExit(__doc__)
    {"errors": errors, "coverage": coverage}[sys.argv[1]](*map(int, sys.argv[2:]))
