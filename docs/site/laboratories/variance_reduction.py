"""Five methods' estimates of one integral, each with its 95% interval."""

import mcref as mc
from mcref._tables import table
from mcref.cli.formula import Formula

from . import Slider, TextBox, warning_lines

CONTROLS = {
    "integrand": TextBox("integrand f(x)"),
    "n": Slider("draws n", [256, 512, 1024, 2048, 4096]),
}


def experiment(integrand="exp(x)", n=1024, seed=1):
    """Integrate a formula in x from 0 to 1, with n draws for each method."""
    if not integrand.strip():
        raise ValueError("Type a formula in x, such as sqrt(x).")
    f = Formula(integrand, ["x"])
    methods = [
        mc.Antithetic(),
        mc.ControlVariates(lambda x: x, known=0.5),
        mc.Stratified(16),
        mc.Sobol(),
    ]
    comparison = mc.compare(f, mc.Uniform(), methods, n=n, rng=seed)
    rows = [["method", "estimate", "std error", "gain"]]
    for result in comparison:
        gain = result.variance_reduction
        shown = "unknown" if gain is None else f"{gain:.4g}"
        rows.append([result.method, f"{result.value:.6g}", f"{result.stderr:.2g}", shown])
    lines = [table(rows), *warning_lines(*comparison)]
    return "\n".join(lines), mc.plots.methods(comparison)
