"""The successive pairs of a linear congruential generator, which lie on a lattice."""

from itertools import islice

from mcref import generators, textbook
from mcref.plots.axes import Axis
from mcref.plots.canvas import Canvas

from . import Slider

CONTROLS = {
    "a": Slider("multiplier a", range(1, 128)),
    "c": Slider("increment c", range(32)),
    "m": Slider("modulus m", [16, 31, 64, 100, 127, 243, 251, 256, 1000, 1021, 1024]),
}


def experiment(a=21, c=1, m=256, seed=1):
    """Check Hull and Dobell's conditions, find the period, and draw every pair that occurs."""
    a, c, start = a % m, c % m, seed % m  # only the remainders matter
    conditions = generators.full_period(a, c, m)
    period = generators.cycle(a, c, m, start).period
    report = f"Hull and Dobell's conditions:\n{conditions}\n"
    report += f"From the state {start}, the period is {period}."

    us = list(islice(textbook.lcg(a, c, m, start), m + 1))
    title = f"state = ({a} * state + {c}) mod {m}"
    canvas = Canvas(title, Axis("one uniform", (0, 1)), Axis("the next uniform", (0, 1)))
    canvas.dots(zip(us, us[1:]), size=5)
    return report, canvas.figure()
