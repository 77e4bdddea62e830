"""Seeded results from every part, as JSON, to compare one Python with another.

    python tests/package/smoke.py [IMPORT_PATH [PACKAGE_NAME]]

It needs nothing but mcref, and fails unless the results are those in pinned.json.
"""

import importlib
import json
import math
import sys
from pathlib import Path


def results(mc):
    u, z = mc.Uniform(), mc.Normal()
    methods = [mc.Antithetic(), mc.ControlVariates(abs, 0.5), mc.Stratified(4), mc.LatinHypercube()]
    methods += [mc.Sobol(), mc.Importance(mc.Beta(1.2, 1)), mc.SelfNormalized(mc.Beta(1.2, 1))]
    found = {e.method: e for e in mc.compare(math.exp, u, methods, n=512, rng=1)}
    data, run = z.sample(20, rng=1), {"n": 500, "rng": 1}
    noise = z.sample(201, rng=1)
    waves = [a + b for a, b in zip(noise, noise[1:])]
    found |= {
        "tolerance": mc.estimate(abs, z, abs_tol=0.01, rng=1),
        "huge": mc.estimate(lambda x: 1e200 * x, z, **run),
        "tiny": mc.estimate(lambda x: 1e-200 * x, z, **run),
        "probability": mc.probability(lambda x: x > 1, z, **run),
        "integrate": mc.integrate(
            lambda x, y: math.exp(x - y * y), [(-math.inf, 0), (-math.inf, math.inf)], **run
        ),
        "Lattice": mc.estimate(max, [u, z, u], method=mc.Lattice(), **run),
        "hit_or_miss": mc.hit_or_miss(abs, (0, 1), 1, **run),
        "quantile": mc.quantile(abs, mc.Gamma(3), q=0.9, **run),
        "ratio": mc.ratio(lambda x: (x * x, x), u, **run),
        "bootstrap": mc.inference.bootstrap(math.fsum, data, **run),
        "blocks": mc.inference.bootstrap(math.fsum, waves, block_length=3, **run),
        "auto": mc.inference.bootstrap(math.fsum, waves, block_length="auto", **run),
        "clusters": mc.inference.bootstrap(math.fsum, data, clusters=[*range(10)] * 2, **run),
        "metropolis": mc.mcmc.metropolis(lambda x: -x * x, 0, step=1, **run).estimate(),
    }
    tilted = mc.Sobol() + mc.Importance(mc.Normal(0.7)) + mc.ControlVariates(float, 0)
    model = mc.simulate(lambda x, y: x * y, {"x": mc.PERT(1, 2, 5), "y": u}, **run)
    found |= {
        "combined": mc.estimate(math.exp, z, method=tilted, **run),
        "tables": mc.estimate(max, [mc.Gamma(3), mc.Poisson(3)], method=mc.Sobol(), n=2048, rng=1),
        "Adaptive": mc.probability(max, [z, z], above=3, method=mc.Adaptive(), n=1000, rng=1),
        "Vegas": mc.estimate(lambda x, y: x * y**3, [u, u], method=mc.Vegas(), n=2000, rng=1),
        "difference": mc.difference(math.exp, abs, u, **run),
        "shortfall": mc.expected_shortfall(abs, z, q=0.8, **run),
        "simulate": model.quantile(0.9),
        "sensitivity": mc.sensitivity(math.hypot, [u, u], n=1000, rng=1).total[0],
    }
    numbers = {name: [e.value, e.stderr, *e.interval] for name, e in found.items()}
    processes, generators = mc.processes, mc.generators
    return numbers | {
        "tests": [
            mc.inference.permutation_test(
                lambda x, y: math.fsum(x), data[:9], data[9:], **run
            ).pvalue,
            mc.inference.monte_carlo_test(max, data, z, **run).pvalue,
        ],
        "tuned": list(mc.mcmc.metropolis(lambda x: -x * x, 0, n=4, warmup=30, rng=1).draws[0]),
        "covariance": list(
            mc.mcmc.metropolis(
                lambda a, b: -(a * a + (a - b) ** 2), {"a": 1, "b": 0}, n=4, warmup=200, rng=1
            ).draws[0][-1]
        ),
        "generators": [
            rng.randrange(10**9)
            for rng in (
                generators.PCG64(1),
                generators.MT19937(1),
                generators.LCG.preset("mmix", 1),
            )
        ],
        "walks": [*processes.random_walk(5, rng=1), len(processes.gamblers_ruin(5, 9, rng=1))],
        "chain": processes.MarkovChain([[0.5, 0.5], [0.3, 0.7]]).path(0, 9, rng=1),
        "events": [
            *processes.poisson_process(1, 3, rng=1),
            *processes.poisson_process(1, 3, "uniforms", rng=1),
            *processes.thinned_poisson_process(abs, 3, 3, rng=1),
        ],
    }


def differences(found):
    pinned = json.loads(Path(__file__).with_name("pinned.json").read_text())
    return [
        name
        for name, numbers in pinned.items()
        if len(numbers) != len(found[name])
        or not all(math.isclose(a, b, rel_tol=1e-8) for a, b in zip(numbers, found[name]))
    ]


def main(path=None, name="mcref"):
    sys.path.insert(0, path or str(Path(__file__).parents[2]))
    package = importlib.import_module(name)
    wrong = differences(results(package))
    if wrong:
        raise SystemExit(f"these results differ from the pinned ones: {wrong}")
    print(
        f"{package.__file__} gives the pinned results on {sys.implementation.name}/{sys.platform}"
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
