"""The importance weight of each draw from a normal proposal, for the event Z > 3."""

import math

import mcref as mc
from mcref.plots.axes import Axis
from mcref.plots.canvas import BLUE, Canvas

from . import Slider, warning_lines

CONTROLS = {
    "mean": Slider("proposal's mean", [k / 4 for k in range(25)]),
    "sd": Slider("proposal's sd", [0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7, 1, 1.5, 2, 3]),
}
TARGET = mc.Normal()
N = 4000
LEFT, RIGHT = -1, 8  # the range of z in the picture
BOTTOM, TOP = 1e-9, 100  # the range of the weights in the picture


def experiment(mean=3, sd=1, seed=1):
    """Estimate P(Z > 3) from N draws of the proposal Normal(mean, sd)."""
    proposal = mc.Normal(mean, sd)
    result = mc.probability(lambda z: z > 3, TARGET, method=mc.Importance(proposal), n=N, rng=seed)
    gain = result.variance_reduction
    lines = [
        f"estimate {result.value:.3g}, standard error {result.stderr:.2g}",
        f"exact    {TARGET.sf(3):.3g}",
        "gain, as the run estimates it: " + ("unknown" if gain is None else f"{gain:,.1f}"),
        f"effective sample size {result.details['ess']:,.0f} of {result.n:,}",
        *warning_lines(result),
    ]
    return "\n".join(lines), picture(proposal, seed)


def weights_at(zs, proposal):
    """The points (z, weight), without those that lie beyond the picture's axes."""
    log_weights = [(z, TARGET.logpdf(z) - proposal.logpdf(z)) for z in zs if LEFT < z < RIGHT]
    return [(z, math.exp(x)) for z, x in log_weights if math.log(BOTTOM) < x < math.log(TOP)]


def picture(proposal, seed):
    """Draw the weight as a function of z, and mark the run's draws on that curve."""
    y_axis = Axis("weight", (BOTTOM, TOP), log=True)
    canvas = Canvas(f"The weights of the {N:,} draws", Axis("draw z", (LEFT, RIGHT)), y_axis)
    grid = [k / 100 for k in range(100 * LEFT, 100 * RIGHT)]
    canvas.line(weights_at(grid, proposal), "grey", width=1)
    canvas.line([(3, BOTTOM), (3, TOP)], "black", dashed=True)

    draws = proposal.sample(N, rng=seed)  # the same seed gives the same draws as in the run
    canvas.dots(weights_at([z for z in draws if z <= 3], proposal), size=5, colour="grey")
    canvas.dots(weights_at([z for z in draws if z > 3], proposal), size=5, colour=BLUE)
    return canvas.figure()
