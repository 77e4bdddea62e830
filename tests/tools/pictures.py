"""Redraw the pictures of the docs.

python -m tests.tools.pictures
"""

import io
import math
from contextlib import redirect_stdout

import mcref as mc
from mcref import plots
from tests.support import ROOT, silently

FOLDER = ROOT / "docs" / "pictures"
U = mc.Uniform()


def methods():
    chosen = [mc.Antithetic(), mc.ControlVariates(lambda u: u, 0.5), mc.Stratified(10), mc.Sobol()]
    return plots.methods(mc.compare(math.exp, U, chosen, n=1024, rng=1), math.e - 1)


def convergence():
    chosen = [mc.Plain(), mc.Antithetic(), mc.LatinHypercube(), mc.Sobol(), mc.Lattice()]
    title = "The error in the mean of exp(x y)"
    return plots.convergence(lambda x, y: math.exp(x * y), [U, U], chosen, rng=1, title=title)


def trace():
    chains = mc.mcmc.metropolis(
        lambda x: -x * x / 2, None, starts=[-9, 9], n=300, step=1, warmup=0, rng=1
    )
    return plots.path(chains, title="Two chains forget where they started")


PICTURES = {
    "randu": lambda: plots.lattice(
        mc.generators.LCG.preset("randu", 1), 3, title="RANDU's 15 planes"
    ),
    "histogram": lambda: plots.histogram(mc.Gamma(3).sample(20_000, 1), mc.Gamma(3)),
    "qq": lambda: plots.qq(mc.StudentT(4).sample(2000, 1), mc.Normal(), title="t(4) is not normal"),
    "running": lambda: plots.running_estimate(map(math.exp, U.sample(100_000, 1)), math.e - 1),
    "methods": methods,
    "convergence": convergence,
    "trace": trace,
    **{name: getattr(mc.examples, name).main for name in ("st_petersburg", "power", "traffic")},
}

if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for name, draw in PICTURES.items():
        with redirect_stdout(io.StringIO()):
            silently(draw).save(FOLDER / f"{name}.svg")
