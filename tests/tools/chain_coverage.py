"""How often a chain's 95% interval covers, and how often it warns, on sound and broken problems.

    python -m tests.tools.chain_coverage [RUNS]

Unless a problem says otherwise it has four chains of 2,000 draws.
"""

import math
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import accumulate

import mcref as mc
from mcref.generators import stream
from mcref.mcmc import Chains, gibbs, metropolis, metropolis_hastings
from tests.support import silently

Z = mc.Normal()


def bell(x):
    return -x * x / 2


def gamma_3(x):
    return 2 * math.log(x) - x if x > 0 else -math.inf


def lognormal(x):
    return bell(math.log(x)) - math.log(x) if x > 0 else -math.inf


def two_modes(x, apart):
    return bell(abs(x) - apart / 2)


def funnel(point):
    v, x = point
    return bell(v / 3) - v / 2 + bell(x) * math.exp(min(-v, 700))


TARGETS = {"Normal(0, 1)": (bell, 0.0, 0), "Gamma(3)": (gamma_3, 1.0, 3)}  # with a start and mean


def covered(name, seed, **options):
    logpdf, start, truth = TARGETS[name]
    return truth in silently(metropolis(logpdf, start, rng=seed, **options).estimate).interval


def walk(logpdf, start, **options):
    return lambda seed: metropolis(logpdf, start, **{"n": 2000, **options}, rng=seed)


def autoregressions(phi, seed, chains=4, n=2000):
    """Stationary series of standard normals, each correlated by phi with the one before."""
    noise = math.sqrt(1 - phi * phi)
    return [
        list(accumulate(Z.sample(n, stream(seed, c)), lambda x, z: phi * x + noise * z))
        for c in range(chains)
    ]


def series(phi, **shape):
    return lambda seed: Chains(autoregressions(phi, seed, **shape))


def transposed(phi, **shape):
    return lambda seed: Chains(zip(*autoregressions(phi, seed, **shape)))


def correlated_pair(rho):
    noise = mc.Normal(0, math.sqrt(1 - rho * rho))
    steps = [lambda s, rng, i=i: rho * s[i] + noise.draw(rng) for i in (1, 0)]
    return lambda seed: gibbs(steps, (0.0, 0.0), n=2000, rng=seed)


def three_labels(seed):
    logs = {"a": 0.0, "b": math.log(2), "c": math.log(5)}
    return metropolis_hastings(logs.get, "a", lambda s, rng: rng.choice("abc"), n=2000, rng=seed)


def seen_by_some(seed, seeing=1, noise=0.0):
    """An event of chance 0.04, in four chains of 1,000, of which only some can reach it."""
    rng = stream(seed, 0)
    return Chains(
        [(c < seeing and rng.random() < 0.04) + noise * z for z in Z.sample(1000, rng)]
        for c in range(4)
    )


def long_visits(seed):
    """An event of chance 0.01 whose visits last 40 steps, so that 4,000 steps expect one."""
    switch = mc.processes.MarkovChain([[1 - 1 / 3960, 1 / 3960], [1 / 40, 39 / 40]])
    return Chains(switch.path(0, 999, stream(seed, c)) for c in range(4))


def first(state):
    return state[0]


# Each problem is a maker of chains from a seed, the f to average, and its true mean.
SOUND = {
    "Normal": (walk(bell, 0.0), None, 0),
    "Normal, one chain": (walk(bell, 0.0, chains=1), None, 0),
    "Normal, 32 chains of 250": (walk(bell, 0.0, chains=32, n=250, warmup=200), None, 0),
    "Gamma(3)": (walk(gamma_3, 1.0), None, 3),
    "P(Z > 2)": (walk(bell, 0.0), lambda x: x > 2, Z.sf(2)),
    "two modes 4 apart": (walk(partial(two_modes, apart=4), None, starts=[-2, 2] * 2), None, 0),
    "three labels, `metropolis_hastings`": (three_labels, lambda s: s == "c", 5 / 8),
    "correlation 0.9, `gibbs`": (correlated_pair(0.9), first, 0),
    "AR(1), -0.5": (series(-0.5), None, 0),
    "AR(1), 0.9": (series(0.9), None, 0),
    "AR(1), 0.5, two chains": (series(0.5, chains=2), None, 0),
    "AR(1), 0.3, 200 chains of 40": (series(0.3, chains=200, n=40), None, 0),
    "P(Z > 2.5), 100 chains of 100": (series(0, chains=100, n=100), lambda x: x > 2.5, Z.sf(2.5)),
}
BROKEN = {
    "a step 100 times too small": (walk(bell, 0.0, step=0.02), None, 0),
    "a step 1,000 times too large": (walk(bell, 0.0, step=2000), None, 0),
    "a far start, no warm-up": (walk(bell, 50.0, step=0.5, warmup=0), None, 0),
    "two modes 40 apart, three starts in one": (
        walk(partial(two_modes, apart=40), None, starts=[-20, 20, 20, 20], step=2),
        None,
        0,
    ),
    "correlation 0.999, `gibbs`": (correlated_pair(0.999), first, 0),
    "Neal's funnel": (walk(funnel, (0.0, 0.0)), first, 0),
    "LogNormal(0, 1)": (walk(lognormal, 1.0), None, math.exp(0.5)),
    "Cauchy": (walk(lambda x: -math.log1p(x * x), 0.0), None, math.nan),
    "AR(1), 0.95, as 1,000 rows of 4": (transposed(0.95, n=1000), None, 0),
    "AR(1), 0.3, as 1,000 rows of 4": (transposed(0.3, n=1000), None, 0),
    "AR(1), 0.9, as 50 rows of 100": (transposed(0.9, chains=100, n=50), None, 0),
    "an event that one chain can reach": (seen_by_some, None, 0.04),
    "an event that two chains can reach": (partial(seen_by_some, seeing=2), None, 0.04),
    "the first of those, plus noise of sd 0.05": (partial(seen_by_some, noise=0.05), None, 0.04),
    "an event with one long visit expected": (long_visits, None, 0.01),
}


def measure(name, runs):
    """How many runs covered, warned, and missed in silence."""
    make, f, truth = {**SOUND, **BROKEN}[name]
    results = [silently(make(seed).estimate, f) for seed in range(runs)]
    outcomes = [(r.interval.low <= truth <= r.interval.high, bool(r.warnings)) for r in results]
    return (*map(sum, zip(*outcomes)), outcomes.count((False, False)))


def main(runs=400):
    names = [*SOUND, *BROKEN]
    with ProcessPoolExecutor() as pool:
        counts = dict(zip(names, pool.map(partial(measure, runs=runs), names)))
    for problems, columns in (
        (SOUND, ["Sound problem", "Covers", "Warns"]),
        (BROKEN, ["Broken problem", "Covers", "Warns", "Misses in silence"]),
    ):
        print(f"| {' | '.join(columns)} |\n|---|" + "--:|" * (len(columns) - 1))
        for name in problems:
            shares = [f"{count / runs:.1%}" for count in counts[name][: len(columns) - 1]]
            print(f"| {name} | {' | '.join(shares)} |")
        print()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
