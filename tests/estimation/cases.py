"""Every method, set up for a function of one Uniform(0, 1) input, and every question."""

import math

import mcref as mc
from tests.support import identity

U, Z = mc.Uniform(), mc.Normal()
TILT = mc.Triangular(-0.5, 1, 1.5)

METHODS = {
    "Plain": mc.Plain(),
    "Antithetic": mc.Antithetic(),
    "ControlVariates": mc.ControlVariates(identity, 0.5),
    "given beta": mc.ControlVariates(identity, 0.5, beta=1),
    "Importance": mc.Importance(TILT),
    "SelfNormalized": mc.SelfNormalized(TILT),
    "Stratified": mc.Stratified(5),
    "LatinHypercube": mc.LatinHypercube(),
    "Sobol": mc.Sobol(),
    "Lattice": mc.Lattice(),
}


def above_half(x):
    return x > 0.5


def powers(x):
    return x * x, x


def quotient(a, b):
    return a / b


def _mean_by(method):
    return lambda wrap=identity, **options: mc.estimate(wrap(math.exp), U, method=method, **options)


# Each takes the options, and `wrap`, which may stand a spy in front of the user's function.
QUESTIONS = {
    **{name: _mean_by(method) for name, method in METHODS.items()},
    "probability": lambda wrap=identity, **o: mc.probability(wrap(above_half), U, **o),
    "integrate": lambda wrap=identity, **o: mc.integrate(wrap(math.exp), (-math.inf, 0), **o),
    "hit_or_miss": lambda wrap=identity, **o: mc.hit_or_miss(wrap(math.exp), (0, 1), 3, **o),
    "median": lambda wrap=identity, **o: mc.quantile(wrap(math.exp), U, q=0.5, **o),
    "tail quantile": lambda wrap=identity, **o: mc.quantile(wrap(math.exp), U, q=0.95, **o),
    "ratio": lambda wrap=identity, **o: mc.ratio(wrap(powers), U, **o),
    "delta": lambda wrap=identity, **o: mc.delta(quotient, wrap(powers), U, **o),
    "conditional": lambda wrap=identity, **o: mc.conditional(
        wrap(math.exp), U, given=above_half, **o
    ),
}
TRUTHS = {
    **dict.fromkeys(METHODS, math.e - 1),
    "probability": 0.5,
    "integrate": 1,
    "hit_or_miss": math.e - 1,
    "median": math.exp(0.5),
    "tail quantile": math.exp(0.95),
    "ratio": 2 / 3,
    "delta": 2 / 3,
    "conditional": 2 * (math.e - math.exp(0.5)),
}
