"""A hundred intervals for a proportion: Wald's on the left, and Clopper-Pearson's on the right."""

import mcref as mc
from mcref.plots.axes import Axis
from mcref.plots.canvas import BLUE, VERMILION, Canvas

from . import Slider

CONTROLS = {
    "n": Slider("trials n", [5, 10, 20, 30, 50, 100, 200, 500, 1000]),
    "p": Slider("probability p", [0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5]),
}
METHODS = {"Wald": mc.intervals.wald, "Clopper-Pearson": mc.intervals.clopper_pearson}


def experiment(n=30, p=0.05, seed=1):
    """Count the successes in n trials 100 times, and make both 95% intervals from each count."""
    successes = mc.Binomial(n, p)
    counts = successes.sample(100, rng=seed)
    likely_counts = [k for k in range(n + 1) if successes.pmf(k) > 1e-6]
    lines = []
    samples = []
    for name, method in METHODS.items():
        interval_for = {k: method(k, n) for k in {*counts, *likely_counts}}
        intervals = [interval_for[k] for k in counts]
        covered = sum(p in interval for interval in intervals)
        exact = sum(successes.pmf(k) for k in likely_counts if p in interval_for[k])
        lines.append(f"{name}: {covered} of 100 intervals contain p.")
        lines.append(f"  The method's exact coverage is {exact:.1%}.")
        samples.append(intervals)
    return "\n".join(lines), picture(*samples, p)


def picture(left, right, p):
    """Draw each interval as an upright line, with a dot at each end if it misses p."""
    places = [*range(100), *range(110, 210)]
    ends = [end for interval in left + right for end in interval]
    x_axis = Axis("Wald (left) and Clopper-Pearson (right)", (0, 210), names=[""])
    canvas = Canvas("95% intervals, orange if they miss p", x_axis, Axis("probability", [p, *ends]))
    for x, interval in zip(places, left + right):
        line = [(x, interval.low), (x, interval.high)]
        if p in interval:
            canvas.line(line, BLUE)
        else:
            canvas.line(line, VERMILION)
            canvas.dots(line, size=5, colour=VERMILION)
    canvas.line([(0, p), (210, p)], "black", label=f"the true p = {p}")
    return canvas.figure()
