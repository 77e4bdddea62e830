"""The study of docs/studies.md: do the warnings fire when, and only when, they should?

python -m tests.tools.calibration [RUNS [N [WORD]]]

Only problems whose names hold the word are run. Those of the learners, Auto and the shortfalls are
slow, so they get two fifths of the runs, and tables of their own.
"""

import math
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from operator import truediv
from typing import NamedTuple

import mcref as mc
from tests.support import identity, silently
from tests.tools import atoms

U, Z, INF = mc.Uniform(), mc.Normal(), math.inf


def mean_of(law, f=identity, method=None):
    return partial(mc.estimate, f, law, method=method or mc.Plain())


def upper_tail(z):
    return math.erfc(z / math.sqrt(2)) / 2


def call_on_normal(strike):
    """E[max(Z - strike, 0)]."""
    return math.exp(-strike * strike / 2) / math.sqrt(math.tau) - strike * upper_tail(strike)


def payoff(strike):
    return lambda x: max(x - strike, 0)


def summary_of(law):
    return lambda n, rng: mc.summarize(law.sample(n, rng))


def shortfall_of(loss):
    f, distribution, q, tail, _, truth = atoms.PROBLEMS[loss]
    return partial(mc.expected_shortfall, f, [distribution, U], q=q, tail=tail), truth


def exp_of_sum(x, y, z):
    return math.exp(x + y + z)


def square(x):
    return x * x


def peak(centre, sd):
    """A normal density. Those below have under a millionth of their mass outside the unit cube."""
    height = (sd * math.sqrt(math.tau)) ** -len(centre)
    return lambda x: height * math.exp(-((math.dist(x, centre) / sd) ** 2) / 2)


def peaks(*masses_and_peaks, base=0.0):
    return lambda *x: base + sum(mass * density(x) for mass, density in masses_and_peaks)


ONE_PEAK = peaks((1, peak([0.5] * 4, 0.05)))
TWO_PEAKS = peaks((1, peak([0.3] * 4, 0.05)), (1, peak([0.7] * 4, 0.05)))
THREE_PEAKS = peaks(
    (1, peak([0.25, 0.3, 0.7], 0.04)),
    (0.3, peak([0.7, 0.75, 0.3], 0.04)),
    (0.1, peak([0.5, 0.25, 0.25], 0.04)),
)
PEAK_ON_A_BASE = peaks((1, peak([0.4] * 3, 0.03)), base=0.3)
SOBOL_VEGAS = mc.Sobol() + mc.Vegas()
CUBE = (math.e - 1) ** 3
STOCK = mc.LogNormal(-0.08, 0.4)  # its mean is 1, and the next line is Black and Scholes' formula
CALL = upper_tail(math.log(1.2) / 0.4 - 0.2) - 1.2 * upper_tail(math.log(1.2) / 0.4 + 0.2)
BELL = mc.Density(lambda x: -x * x / 2)

SOUND = {
    "exp(U)": (mean_of(U, math.exp), math.e - 1),
    "Normal": (mean_of(Z), 0),
    "Exponential": (mean_of(mc.Exponential()), 1),
    "ChiSquared(1)": (mean_of(mc.ChiSquared(1)), 1),
    "LogNormal(0, 1)": (mean_of(mc.LogNormal()), math.exp(0.5)),
    "StudentT(5)": (mean_of(mc.StudentT(5)), 0),
    "Poisson(0.5)": (mean_of(mc.Poisson(0.5)), 0.5),
    "call option": (mean_of(STOCK, payoff(1.2)), CALL),
    "max(Z - 1.5, 0)": (mean_of(Z, payoff(1.5)), call_on_normal(1.5)),
    "Gamma(2), `summarize`": (summary_of(mc.Gamma(2)), 2),
    "P(Z > 2.5), `probability`": (partial(mc.probability, lambda z: z > 2.5, Z), upper_tail(2.5)),
    "exp(-x²) on the line, `integrate`": (
        partial(mc.integrate, lambda x: math.exp(-x * x), (-INF, INF)),
        math.sqrt(math.pi),
    ),
    "exp(-x / 30) from 0, `integrate`": (
        partial(mc.integrate, lambda x: math.exp(-x / 30), (0, INF)),
        30,
    ),
    "x² on (0, 1), `hit_or_miss`": (partial(mc.hit_or_miss, square, (0, 1), 1), 1 / 3),
    "0.99 `quantile` of Cauchy": (
        partial(mc.quantile, identity, mc.Cauchy(), q=0.99),
        math.tan(0.49 * math.pi),
    ),
    "E[U²] / E[U], `ratio`": (partial(mc.ratio, lambda u: (u * u, u), U), 2 / 3),
    "E[Z given Z > 1], `conditional`": (
        partial(mc.conditional, identity, Z, given=lambda z: z > 1),
        1 + call_on_normal(1) / upper_tail(1),
    ),
    "sd of U, `delta`": (
        partial(mc.delta, lambda a, b: math.sqrt(b - a * a), lambda u: (u, u * u), U),
        12**-0.5,
    ),
    "call option, `Antithetic`": (mean_of(STOCK, payoff(1.2), mc.Antithetic()), CALL),
    "call option, `ControlVariates`": (
        mean_of(STOCK, payoff(1.2), mc.ControlVariates(identity, 1)),
        CALL,
    ),
    "P(Z > 4), `Importance`": (
        partial(mc.probability, lambda z: z > 4, Z, method=mc.Importance(mc.Normal(4))),
        upper_tail(4),
    ),
    "E[Z²], `SelfNormalized`": (mean_of(BELL, square, mc.SelfNormalized(mc.Normal(0, 2))), 1),
    "exp(x + y + z), `Stratified(5)`": (mean_of([U] * 3, exp_of_sum, mc.Stratified(5)), CUBE),
    "exp(x + y + z), `LatinHypercube`": (mean_of([U] * 3, exp_of_sum, mc.LatinHypercube()), CUBE),
    "exp(x + y + z), `Sobol`": (mean_of([U] * 3, exp_of_sum, mc.Sobol()), CUBE),
    "exp(Z), `Stratified(100)`": (mean_of(Z, math.exp, mc.Stratified(100)), math.exp(0.5)),
    "Exponential, `Stratified(1000)`": (mean_of(mc.Exponential(), method=mc.Stratified(1000)), 1),
    "exp(Z), `LatinHypercube`": (mean_of(Z, math.exp, mc.LatinHypercube()), math.exp(0.5)),
    "exp(Z), `Sobol`": (mean_of(Z, math.exp, mc.Sobol()), math.exp(0.5)),
    "U^-0.3, `Sobol`": (mean_of(U, lambda u: u**-0.3, mc.Sobol()), 1 / 0.7),
    "U, plus 1 if U < 0.001, `Sobol`": (mean_of(U, lambda u: u + (u < 0.001), mc.Sobol()), 0.501),
    "exp(x + y + z), `Lattice`": (mean_of([U] * 3, exp_of_sum, mc.Lattice()), CUBE),
    "exp(Z), `Lattice`": (mean_of(Z, math.exp, mc.Lattice()), math.exp(0.5)),
    "U, plus 1 if U < 0.001, `Lattice`": (
        mean_of(U, lambda u: u + (u < 0.001), mc.Lattice()),
        0.501,
    ),
    "Pareto(1.2), `Adaptive`": (mean_of(mc.Pareto(1.2), method=mc.Adaptive()), 6),
    "P(Z > 4), `Adaptive`": (
        partial(mc.probability, identity, Z, above=4, method=mc.Adaptive()),
        upper_tail(4),
    ),
    "exp(x + y + z), `Vegas`": (mean_of([U] * 3, exp_of_sum, mc.Vegas()), CUBE),
    "exp(-(x - 50)²) on the line, `Vegas`": (
        partial(mc.integrate, lambda x: math.exp(-((x - 50) ** 2)), (-INF, INF), method=mc.Vegas()),
        math.sqrt(math.pi),
    ),
    "Pareto(1.2), `Auto`": (mean_of(mc.Pareto(1.2), method=mc.Auto()), 6),
    "exp(x + y + z), `Auto`": (mean_of([U] * 3, exp_of_sum, mc.Auto()), CUBE),
    "0.95 shortfall of Binomial(40, 0.02)": shortfall_of("binomial"),
    "0.95 shortfall of Poisson(2)": shortfall_of("poisson"),
    "0.95 shortfall of a loss on bonds": shortfall_of("bonds"),
    "0.95 shortfall of a rare claim": shortfall_of("deductible"),
    "one peak in 4 dimensions, `Sobol + Vegas`": (mean_of([U] * 4, ONE_PEAK, SOBOL_VEGAS), 1),
}
BROKEN = {  # where there is no mean, every interval counts as a miss
    "Pareto(1.2)": (mean_of(mc.Pareto(1.2)), 6),
    "Pareto(1.5)": (mean_of(mc.Pareto(1.5)), 3),
    "Pareto(1.5), `summarize`": (summary_of(mc.Pareto(1.5)), 3),
    "Pareto(1.2), `Sobol`": (mean_of(mc.Pareto(1.2), method=mc.Sobol()), 6),
    "Pareto(1.2) in 2% of draws, else 0": (
        mean_of([U, mc.Pareto(1.2)], lambda u, x: x * (u < 0.02)),
        0.12,
    ),
    "Cauchy": (mean_of(mc.Cauchy()), INF),
    "Cauchy, `Antithetic`": (mean_of(mc.Cauchy(), method=mc.Antithetic()), INF),
    "1 / Normal(0.5, 1)": (mean_of(mc.Normal(0.5), lambda x: 1 / x), INF),
    "E[1] / E[Normal(0.01, 1)], `ratio`": (
        partial(mc.ratio, lambda x: (1, x), mc.Normal(0.01)),
        100,
    ),
    "St Petersburg": (mean_of(mc.Geometric(0.5), lambda k: 2.0**k), INF),
    "LogNormal(0, 3)": (mean_of(mc.LogNormal(0, 3)), math.exp(4.5)),
    "max(Z - 3.5, 0)": (mean_of(Z, payoff(3.5)), call_on_normal(3.5)),
    "narrow proposal, `Importance`": (mean_of(Z, square, mc.Importance(mc.Normal(0, 0.5))), 1),
    "narrow proposal for cos(Z)": (
        mean_of(Z, math.cos, mc.Importance(mc.Normal(0, 0.4))),
        math.exp(-0.5),
    ),
    "narrow proposal, `SelfNormalized`": (
        mean_of(BELL, square, mc.SelfNormalized(mc.Normal(0, 0.5))),
        1,
    ),
    "control mean 0.55 for 0.5": (
        mean_of(U, math.exp, mc.ControlVariates(identity, 0.55)),
        math.e - 1,
    ),
    "Cauchy, `Adaptive`": (mean_of(mc.Cauchy(), method=mc.Adaptive()), INF),
    "Pareto(1), `Vegas`": (mean_of(mc.Pareto(1), method=mc.Vegas()), INF),
    "Exponential / U, `Adaptive`": (mean_of([mc.Exponential(), U], truediv, mc.Adaptive()), INF),
    "1 / (U1² + U2²), `Adaptive`": (
        mean_of([U, U], lambda x, y: 1 / max(x * x + y * y, 1e-300), mc.Adaptive()),
        INF,
    ),
    "1 / abs(Z), `Sobol + Vegas`": (mean_of(Z, lambda z: 1 / abs(z), SOBOL_VEGAS), INF),
    "two equal peaks, `Sobol + Vegas`": (mean_of([U] * 4, TWO_PEAKS, SOBOL_VEGAS), 2),
    "three unequal peaks, `Vegas`": (mean_of([U] * 3, THREE_PEAKS, mc.Vegas()), 1.4),
    "three unequal peaks, `Adaptive`": (mean_of([U] * 3, THREE_PEAKS, mc.Adaptive()), 1.4),
    "a peak on a wide base, `Sobol + Vegas`": (mean_of([U] * 3, PEAK_ON_A_BASE, SOBOL_VEGAS), 1.3),
    "missed support": (mean_of(Z, square, mc.Importance(mc.Uniform(-2, 2))), 1),
    "P(Z > 4), proposal from 4.05": (
        mean_of(Z, lambda z: z > 4, mc.Importance(mc.Affine(mc.Exponential(4), 4.05))),
        upper_tail(4),
    ),
}
PROBLEMS = {**SOUND, **BROKEN}


class Row(NamedTuple):
    covered: int
    warned: int
    silent_misses: int
    usual_code: str


def measure(name, runs, n):
    ask, truth = PROBLEMS[name]
    results = [silently(ask, n=n, rng=seed) for seed in range(runs)]
    seen = Counter(caveat.code for result in results for caveat in result.warnings)
    return Row(
        sum(truth in result.interval for result in results),
        sum(bool(result.warnings) for result in results),
        sum(truth not in result.interval and not result.warnings for result in results),
        max(seen, key=seen.get, default=""),
    )


def is_slow(name):
    return any(word in name for word in ("Adaptive", "Vegas", "Auto", "shortfall"))


def print_tables(names, runs, n):
    def percent(count):
        return f"{count / runs:.1%}"

    with ProcessPoolExecutor() as pool:
        rows = dict(zip(names, pool.map(partial(measure, runs=runs, n=n), names)))
    print(f"\n{runs:,} runs of each\n")
    print("| Sound problem | Covers | Warns |\n|---|--:|--:|")
    for name in filter(rows.get, SOUND):
        print(f"| {name} | {percent(rows[name].covered)} | {percent(rows[name].warned)} |")
    print("\n| Broken problem | Covers | Warns | Misses in silence | Usual warning |")
    print("|---|--:|--:|--:|---|")
    for name in filter(rows.get, BROKEN):
        rates = " | ".join(map(percent, rows[name][:3]))
        print(f"| {name} | {rates} | `{rows[name].usual_code}` |", flush=True)


def main(runs=1000, n=10_000, word=""):
    names = [name for name in PROBLEMS if word in name]
    print_tables([name for name in names if not is_slow(name)], runs, n)
    print_tables([name for name in names if is_slow(name)], 2 * runs // 5, n)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:3]), *sys.argv[3:])
