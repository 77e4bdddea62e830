"""The coverage of a simulation's figures, and of Sobol's indices.

python -m tests.tools.simulations [RUNS]
"""

import math
import sys
from collections import Counter
from functools import partial

import mcref as mc
from tests.support import identity, silently
from tests.tools.calibration import upper_tail

Z, ANGLE = mc.Normal(), mc.Uniform(-math.pi, math.pi)
FIRST, TOTAL = (0.313905, 0.442411, 0), (0.557589, 0.442411, 0.243684)
Q90, Q99 = 1.2815515655446004, 2.3263478740408408


def ishigami(x, y, z):
    return math.sin(x) + 7 * math.sin(y) ** 2 + 0.1 * z**4 * math.sin(x)


def normal_output(method, rng):
    run = mc.simulate(lambda x, y: 0.6 * x + 0.8 * y, [Z, Z], method=method, n=1024, rng=rng)
    return {
        "sd": 1 in run.sd().interval,
        "0.9 quantile": Q90 in run.quantile(0.9).interval,
        "probability": 0.1 in run.probability(above=Q90).interval,
        "0.9 shortfall": 10 * Z.pdf(Q90) in run.expected_shortfall(0.9).interval,
    }


def lognormal_output(rng):
    run = mc.simulate(identity, mc.LogNormal(), n=2000, rng=rng)
    found = {}
    for name, figure, truth in (
        ("sd", run.sd(), math.sqrt(math.e**2 - math.e)),
        ("0.99 shortfall", run.expected_shortfall(0.99), 100 * math.e**0.5 * upper_tail(Q99 - 1)),
    ):
        found[name] = truth in figure.interval
        found[f"{name}, or warns"] = found[name] or bool(figure.warnings)
    return found


def indices(method, rng):
    result = mc.sensitivity(ishigami, [ANGLE] * 3, method=method, n=2600, rng=rng)
    return {
        f"{kind} {'xyz'[i]}": truth in found[i].interval
        for kind, found, truths in (("first", result.first, FIRST), ("total", result.total, TOTAL))
        for i, truth in enumerate(truths)
    }


def _methods(proposal):
    return mc.Plain(), mc.LatinHypercube(), mc.Importance(proposal)


TILTED = [ANGLE, ANGLE, mc.Affine(mc.Beta(0.8, 0.8), -math.pi, math.tau)]
CELLS = {
    **{
        f"normal, {m._name}": partial(normal_output, m) for m in _methods([mc.Normal(0.3, 1.2)] * 2)
    },
    **{f"Ishigami, {m._name}": partial(indices, m) for m in _methods(TILTED)},
}


def measure(name, runs):
    """For each figure, the runs in which it covered."""
    study, covered = {**CELLS, "lognormal": lognormal_output}[name], Counter()
    for seed in range(runs):
        covered.update({figure: int(x) for figure, x in silently(study, seed).items()})
    return covered


def main(runs=1000):
    for name in ("lognormal", *CELLS):
        shares = (f"{figure} {count / runs:.1%}" for figure, count in measure(name, runs).items())
        print(f"{name}: {'; '.join(shares)}", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
