"""The calibration of series, the bootstrap and the tests, on sound and broken problems.

    python -m tests.tools.inference_coverage [RUNS [PART...]]

The parts are series, bootstrap, main, dependent and tests.

A problem is a function of a generator that gives a result, and the truth that it should cover.
"""

import math
import statistics
import sys
from collections import Counter
from itertools import accumulate
from operator import mul
from typing import NamedTuple

import mcref as mc
from mcref.generators import stream
from mcref.inference import bootstrap, monte_carlo_test, permutation_test
from tests.support import mean, silently

U, Z, E = mc.Uniform(), mc.Normal(), mc.Exponential()
RESAMPLES = 499
LEVEL = 0.05


def autoregression(phi, n):
    """A stationary series of standard normals, each correlated by phi with the one before."""
    noise = math.sqrt(1 - phi * phi)
    return lambda rng: list(accumulate(Z.sample(n, rng), lambda x, z: phi * x + noise * z))


def queue(n):
    """Waits in an M/M/1 queue, of arrival rate 0.8 and service rate 1, from its stationary law.

    P(wait > t) = 0.8 exp(-0.2 t), so the mean is 4.
    """

    def waits(rng):
        steps = zip(E.sample(n - 1, rng), mc.Exponential(0.8).sample(n - 1, rng))
        start = mc.Exponential(0.2).draw(rng) * (rng.random() < 0.8)
        return list(accumulate(steps, lambda w, s: max(w + s[0] - s[1], 0.0), initial=start))

    return waits


def faint_drift(n):
    """Noise, plus a tenth as much of a series that remembers for a thousand steps."""
    slow = autoregression(0.999, n)
    return lambda rng: [z + x / 10 for z, x in zip(Z.sample(n, rng), slow(rng))]


def draws(law, n):
    return lambda rng: law.sample(n, rng)


def correlated(rho, n):
    def columns(rng):
        x = Z.sample(n, rng)
        return x, [rho * a + math.sqrt(1 - rho * rho) * z for a, z in zip(x, Z.sample(n, rng))]

    return columns


def gap(x, y):
    return mean(x) - mean(y)


def sd(x):
    return math.dist(x, [mean(x)] * len(x)) / math.sqrt(len(x) - 1)


def correlation(x, y):
    """NaN where a sample is constant, as in NumPy."""
    (a, b), scale = ([v - m for v in s] for s, m in ((x, mean(x)), (y, mean(y)))), sd(x) * sd(y)
    return sum(map(mul, a, b)) / (len(x) - 1) / scale if scale else math.nan


def quantile(q):
    return lambda x: mc.summaries.sample_quantile(x, q)


def summary(make, **options):
    return lambda rng: mc.summarize(make(rng), **options)


def series(make, **options):
    return summary(make, dependent=True, **options)


def boot(statistic, make):
    return lambda rng: bootstrap(statistic, make(rng), n=RESAMPLES, rng=rng)


def boot_columns(statistic, make, **options):
    return lambda rng: bootstrap(statistic, *make(rng), n=RESAMPLES, rng=rng, **options)


SOUND_SERIES = {
    "Normal, 100 independent": (summary(draws(Z, 100)), 0),
    "Exponential, 10,000 independent": (summary(draws(E, 10_000)), 1),
    "Bernoulli(0.02), 5,000 independent": (summary(draws(mc.Bernoulli(0.02), 5000)), 0.02),
    "0.9 quantile of Cauchy, 2,000 independent": (
        summary(draws(mc.Cauchy(), 2000), q=0.9),
        math.tan(0.4 * math.pi),
    ),
    **{
        f"AR(1), {phi}, `dependent`": (series(autoregression(phi, 20_000)), 0)
        for phi in (-0.5, 0, 0.5, 0.8, 0.95)
    },
    "median of AR(1), -0.5, `dependent`": (series(autoregression(-0.5, 20_000), q=0.5), 0),
    "0.9 quantile of AR(1), 0.95, `dependent`": (
        series(autoregression(0.95, 20_000), q=0.9),
        statistics.NormalDist().inv_cdf(0.9),
    ),
    "queue of 100,000, `dependent`": (series(queue(100_000)), 4),
    "0.9 quantile of that queue, `dependent`": (series(queue(100_000), q=0.9), 5 * math.log(8)),
}
BROKEN_SERIES = {
    "queue of 10,000, as independent": (summary(queue(10_000)), 4),
    "AR(1), 0.3, 500 as independent": (summary(autoregression(0.3, 500)), 0),
    "median of AR(1), 0.8, 100 as independent": (summary(autoregression(0.8, 100), q=0.5), 0),
    "a faint drift, 10,000 as independent": (summary(faint_drift(10_000)), 0),
    "AR(1), 0.99, only 1,000, `dependent`": (series(autoregression(0.99, 1000)), 0),
    "queue of only 1,000, `dependent`": (series(queue(1000)), 4),
    "queue of only 5,000, `dependent`": (series(queue(5000)), 4),
    "0.99 quantile of that queue, `dependent`": (series(queue(5000), q=0.99), 5 * math.log(80)),
}
SOUND_BOOTSTRAP = {
    "mean of 30 Normal": (boot(mean, draws(Z, 30)), 0),
    "mean of 30 Exponential": (boot(mean, draws(E, 30)), 1),
    "mean of 30 Poisson(1)": (boot(mean, draws(mc.Poisson(1), 30)), 1),
    "mean of 50 Bernoulli(0.3)": (boot(mean, draws(mc.Bernoulli(0.3), 50)), 0.3),
    "median of 31 Normal": (boot(statistics.median, draws(Z, 31)), 0),
    "median of 30 Exponential": (boot(statistics.median, draws(E, 30)), math.log(2)),
    "median of 30 Poisson(10)": (boot(statistics.median, draws(mc.Poisson(10), 30)), 10),
    "sd of 30 Uniform": (boot(sd, draws(U, 30)), math.sqrt(1 / 12)),
    "sd of 50 Normal": (boot(sd, draws(Z, 50)), 1),
    "correlation of 30 pairs": (boot_columns(correlation, correlated(0.6, 30), paired=True), 0.6),
}
BROKEN_BOOTSTRAP = {
    "maximum of 30 Uniform": (boot(max, draws(U, 30)), 1),
    "range of 30 Uniform": (boot(lambda x: max(x) - min(x), draws(U, 30)), 1),
    "0.99 quantile of 50 Uniform": (boot(quantile(0.99), draws(U, 50)), 0.99),
    "mean of 5 Normal": (boot(mean, draws(Z, 5)), 0),
    "mean of AR(1), 0.8, 100 values": (boot(mean, autoregression(0.8, 100)), 0),
    "correlation of 20 pairs, `paired` forgotten": (
        boot_columns(correlation, correlated(0.94, 20), method="basic"),
        0.94,
    ),
    "sd of 30 Exponential": (boot(sd, draws(E, 30)), 1),
    "mean of 50 Pareto(1.5)": (boot(mean, draws(mc.Pareto(1.5), 50)), 3),
}


def slope(rows):
    x, y = zip(*rows)
    centre = mean(x)
    gaps = [a - centre for a in x]
    return sum(map(mul, gaps, y)) / sum(map(mul, gaps, gaps))


def line(xs, noise):
    """Rows (x, y) about a line of slope 2."""
    return lambda rng: [(x, 2 * x + e) for x, e in zip(xs(rng), noise(rng))]


def grouped(sizes, effect=Z):
    """Values and their labels. Each is its group's effect, plus a standard normal of its own."""

    def make(rng):
        effects = effect.sample(len(sizes), rng)
        labels = [group for group, size in enumerate(sizes) for _ in range(size)]
        return [effects[g] + z for g, z in zip(labels, Z.sample(len(labels), rng))], labels

    return make


def blocks(statistic, make, block_length="auto", **options):
    return boot_columns(statistic, lambda rng: [make(rng)], block_length=block_length, **options)


def clustered(statistic, make):
    def ask(rng):
        values, labels = make(rng)
        return bootstrap(statistic, values, clusters=labels, n=RESAMPLES, rng=rng)

    return ask


def lag_one(x):
    return slope(zip(x, x[1:]))


MAIN_DEPENDENT = {
    "mean of AR(1), 0.8, 1,000 values": (blocks(mean, autoregression(0.8, 1000)), 0),
    "mean of 30 clusters of 10": (clustered(mean, grouped([10] * 30)), 0),
}
SOUND_DEPENDENT = {
    "mean of AR(1), 0.5, 300 values": (blocks(mean, autoregression(0.5, 300)), 0),
    "median of AR(1), 0.5, 300 values": (blocks(statistics.median, autoregression(0.5, 300)), 0),
    "mean of 100 independent, in blocks": (blocks(mean, draws(Z, 100)), 0),
    "mean of 30 clusters of 1 to 30": (clustered(mean, grouped(range(1, 31))), 0),
    "mean of 30 clusters of 5, Exponential effects": (clustered(mean, grouped([5] * 30, E)), 1),
    "mean of 10 clusters of 10": (clustered(mean, grouped([10] * 10)), 0),
    "slope of 50 rows, sorted by x": (boot(slope, line(lambda _: range(50), draws(Z, 50))), 2),
}
BROKEN_DEPENDENT = {
    "mean of AR(1), 0.8, only 100 values": (blocks(mean, autoregression(0.8, 100)), 0),
    "mean of AR(1), 0.8, 300 in blocks of 4": (blocks(mean, autoregression(0.8, 300), 4), 0),
    "lag 1 slope of AR(1), 0.5, 200 values": (blocks(lag_one, autoregression(0.5, 200)), 0.5),
    "mean of 4 clusters of 10": (clustered(mean, grouped([10] * 4)), 0),
    "mean of 29 clusters of 3 and one of 100": (clustered(mean, grouped([3] * 29 + [100])), 0),
    "30 clusters of 10, `clusters` forgotten": (boot(mean, lambda r: grouped([10] * 30)(r)[0]), 0),
    "trend of 50 rows, AR(1) noise, 0.8, no blocks": (
        boot(slope, line(lambda _: range(50), autoregression(0.8, 50))),
        2,
    ),
}


def permuted(statistic, make, **options):
    return lambda rng: permutation_test(statistic, *make(rng), n=199, rng=rng, **options)


def two(x, y):
    return lambda rng: (x(rng), y(rng))


def tenths(n):
    return lambda rng: [k / 10 for k in mc.DiscreteUniform(98, 101).sample(n, rng)]


# In each of these, the means are equal or the samples are unrelated, so a rejection is false.
SOUND_TESTS = {
    "10 and 15 Exponential": permuted(gap, two(draws(E, 10), draws(E, 15))),
    "4 and 5 Normal, exact": permuted(gap, two(draws(Z, 4), draws(Z, 5))),
    "12 and 12 from 9.8, 9.9, 10.0, 10.1": permuted(gap, two(tenths(12), tenths(12))),
    "15 pairs, `paired`": permuted(gap, correlated(0.8, 15), kind="paired"),
    "12 pairs, `association`": permuted(
        correlation, two(draws(E, 12), draws(Z, 12)), kind="association"
    ),
    "maximum of 10, `monte_carlo_test`": lambda rng: monte_carlo_test(
        max, Z.sample(10, rng), Z, n=199, rng=rng
    ),
}
BROKEN_TESTS = {
    "a correlation, `kind` forgotten": permuted(
        correlation, two(draws(Z, 12), draws(mc.Normal(100), 12))
    ),
    "5 values of sd 4 against 20 of sd 1": permuted(
        gap, two(draws(mc.Normal(0, 4), 5), draws(Z, 20))
    ),
    "two series of 20, AR(1), 0.8": permuted(
        gap, two(autoregression(0.8, 20), autoregression(0.8, 20))
    ),
}
PROBLEMS = {**SOUND_SERIES, **BROKEN_SERIES, **SOUND_BOOTSTRAP, **BROKEN_BOOTSTRAP}
PROBLEMS |= {**MAIN_DEPENDENT, **SOUND_DEPENDENT, **BROKEN_DEPENDENT}
TESTS = {**SOUND_TESTS, **BROKEN_TESTS}


class Row(NamedTuple):
    covered: int
    warned: int
    silent_misses: int
    codes: Counter


def measure(name, runs):
    ask, truth = PROBLEMS[name]
    results = [silently(ask, stream(seed, 0)) for seed in range(runs)]
    return Row(
        sum(truth in result.interval for result in results),
        sum(bool(result.warnings) for result in results),
        sum(truth not in result.interval and not result.warnings for result in results),
        Counter(caveat.code for result in results for caveat in result.warnings),
    )


def rejections(name, runs):
    """How many runs rejected at LEVEL, and how many were refused."""
    rejected = refused = 0
    for seed in range(runs):
        try:
            rejected += TESTS[name](stream(seed, 0)).pvalue <= LEVEL
        except ValueError:
            refused += 1
    return rejected, refused


def print_coverage(sound, broken, runs):
    for problems, kind in ((sound, "Sound"), (broken, "Broken")):
        if not problems:
            continue
        print(f"| {kind} problem | Covers | Warns | Misses in silence | Usual warning |")
        print("|---|--:|--:|--:|---|")
        for name in problems:
            *counts, codes = measure(name, runs)
            shares = " | ".join(f"{count / runs:.1%}" for count in counts)
            usual = "".join(f"`{code}` " for code, _ in codes.most_common(1))
            print(f"| {name} | {shares} | {usual}|", flush=True)
        print()


def print_rejections(runs):
    for problems, kind in ((SOUND_TESTS, "Sound"), (BROKEN_TESTS, "Broken")):
        print(f"| {kind} problem | Rejects | Is refused |\n|---|--:|--:|")
        for name in problems:
            shares = " | ".join(f"{count / runs:.1%}" for count in rejections(name, runs))
            print(f"| {name} | {shares} |", flush=True)
        print()


def main(runs=500, *parts):
    studies = {
        "series": lambda: print_coverage(SOUND_SERIES, BROKEN_SERIES, int(runs)),
        "bootstrap": lambda: print_coverage(SOUND_BOOTSTRAP, BROKEN_BOOTSTRAP, int(runs)),
        "main": lambda: print_coverage(MAIN_DEPENDENT, {}, int(runs)),
        "dependent": lambda: print_coverage(SOUND_DEPENDENT, BROKEN_DEPENDENT, int(runs)),
        "tests": lambda: print_rejections(int(runs)),
    }
    for part in parts or studies:
        studies[part]()


if __name__ == "__main__":
    main(*sys.argv[1:])
