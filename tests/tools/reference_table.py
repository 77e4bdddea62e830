"""Make the reference tables with mpmath, or report the errors of mcref and SciPy against them.

    python -m tests.tools.reference_table write      needs mpmath
    python -m tests.tools.reference_table report     needs SciPy

mcref only chooses where to look. Every expected value comes from mpmath, at 400 digits, where even
1 - cdf is safe. A row is [family, parameters, method, argument, expected].
"""

import json
import math
import sys
import warnings
from collections import defaultdict
from pathlib import Path

import mcref as mc

TESTS = Path(__file__).parent.parent
TABLE = TESTS / "distributions" / "reference.jsonl"
LEVELS = [1e-280, 1e-90, 1e-25, 1e-9, 1e-3, 0.07, 0.4]
REGIONS = ["body", "far tail", "extreme shape"]
PARAMETERS = {
    "Normal": [(0, 1), (-7, 0.31)],
    "LogNormal": [(0, 1), (2, 0.4)],
    "Cauchy": [(0, 1), (2, 7)],
    "Gumbel": [(52, 4)],
    "Exponential": [(3.7,)],
    "Rayleigh": [(1.9,)],
    "Weibull": [(0.6, 2), (9, 0.3)],
    "Pareto": [(1.3, 2), (25, 1)],
    "Triangular": [(0, 0.3, 2), (-3, -3, 0)],
    "Gamma": [(1e-12, 1), (1e-4, 2), (0.3, 5), (1, 1), (4.5, 0.3), (170, 1), (3e5, 0.7), (2e8, 1)],
    "ChiSquared": [(1,), (19,), (2e6,)],
    "Beta": [
        (1e-9, 3),
        (0.004, 0.02),
        (0.5, 0.5),
        (3, 0.2),
        (6, 41),
        (0.7, 4e6),
        (2e5, 7e5),
        (2e8, 5e8),
    ],
    "StudentT": [(0.2,), (1,), (3,), (27.5,), (8e6,)],
    "FisherF": [(0.5, 0.3), (4, 11), (60, 45), (3, 2e6)],
    "Poisson": [(0.02,), (4.4,), (250,), (7e6,), (3e8,)],
    "Binomial": [(12, 0.3), (700, 0.55), (10**7, 1e-6), (3 * 10**6, 0.4)],
    "Geometric": [(0.3,), (4e-9,)],
    "NegativeBinomial": [(1e-7, 0.2), (0.4, 0.03), (6, 0.5), (4e5, 0.2)],
    "PERT": [(0, 0.25, 1), (-3, -3, 0), (-7, -0.3, 0)],
}
SHAPED = {
    "Gamma",
    "ChiSquared",
    "Beta",
    "StudentT",
    "FisherF",
    "Poisson",
    "Binomial",
    "NegativeBinomial",
}
DISCRETE = {"Poisson", "Binomial", "Geometric", "NegativeBinomial"}


def region(family, parameters, method, argument, expected):
    if family in SHAPED and not all(1e-3 <= x <= 1e4 for x in parameters):
        return "extreme shape"
    tail = argument if method in ("ppf", "isf") else expected
    return "body" if 1e-12 < tail < 1e12 else "far tail"


def exact(family, parameters, x):
    """The cdf and pdf at x."""
    import mpmath as mp

    def gamma(a, z):
        kernel = mp.exp(a * mp.log(z) - z - mp.loggamma(a))
        return kernel / a * mp.hyp1f1(1, a + 1, z, maxterms=10**8), kernel

    def beta(a, b, t):
        if t > 0.5:
            upper, kernel = beta(b, a, 1 - t)
            return 1 - upper, kernel
        log_beta = mp.loggamma(a) + mp.loggamma(b) - mp.loggamma(a + b)
        kernel = mp.exp(a * mp.log(t) + b * mp.log(1 - t) - log_beta)
        return kernel / a * mp.hyp2f1(a + b, 1, a + 1, t, maxterms=10**8), kernel

    x, (a, b, c) = mp.mpf(x), [*map(mp.mpf, parameters), None, None][:3]
    if family in ("Normal", "LogNormal"):
        t, slope = (x, 1) if family == "Normal" else (mp.log(x), 1 / x)
        return mp.ncdf(t, a, b), mp.npdf(t, a, b) * slope
    if family == "Cauchy":
        return 0.5 + mp.atan((x - a) / b) / mp.pi, b / mp.pi / (b * b + (x - a) ** 2)
    if family == "Gumbel":
        t = mp.exp((a - x) / b)
        return mp.exp(-t), t * mp.exp(-t) / b
    if family in ("Exponential", "Rayleigh", "Weibull"):
        forms = {"Exponential": (1, 1 / a), "Rayleigh": (2, a * mp.sqrt(2)), "Weibull": (a, b)}
        power, scale = forms[family]
        t = (x / scale) ** power
        return 1 - mp.exp(-t), power * t / x * mp.exp(-t)
    if family == "Pareto":
        return 1 - (b / x) ** a, a / x * (b / x) ** a
    if family == "Triangular":
        end, base = (a, 0) if x < b else (c, 1)
        density = 2 * (x - end) / (b - end) / (c - a)
        return base + density * (x - end) / 2, density
    if family == "PERT":
        cdf, kernel = beta(1 + 4 * (b - a) / (c - a), 1 + 4 * (c - b) / (c - a), (x - a) / (c - a))
        return cdf, kernel * (c - a) / (x - a) / (c - x)
    if family in ("Gamma", "ChiSquared"):
        cdf, kernel = gamma(a, b * x) if family == "Gamma" else gamma(a / 2, x / 2)
        return cdf, kernel / x
    if family == "Beta":
        cdf, kernel = beta(a, b, x)
        return cdf, kernel / x / (1 - x)
    if family == "StudentT":
        both, kernel = beta(a / 2, mp.mpf(0.5), a / (a + x * x))
        return (both / 2 if x < 0 else 1 - both / 2), kernel / abs(x)
    if family == "FisherF":
        cdf, kernel = beta(a / 2, b / 2, a * x / (a * x + b))
        return cdf, kernel / x
    if family == "Poisson":
        upper, kernel = gamma(x + 1, a)
        return 1 - upper, kernel / a
    if family == "Binomial":
        upper, kernel = beta(x + 1, a - x, b)
        return 1 - upper, kernel / b / (a - x)
    if family == "Geometric":
        return 1 - (1 - a) ** x, a * (1 - a) ** (x - 1)
    cdf, kernel = beta(a, x + 1, b)
    return cdf, kernel / (1 - b) / (a + x)


def rows(family, parameters):
    law = getattr(mc, family)(*parameters)
    low, high = law.support
    points = {float(f"{f(p):.11g}") for p in LEVELS for f in (law.ppf, law.isf)}
    for x in sorted(map(int, points) if family in DISCRETE else points):
        if not (x < high and (family in DISCRETE or (low < x and 1e-300 < abs(x) < 1e300))):
            continue
        cdf, pdf = exact(family, parameters, x)
        tail, methods = (cdf, ("cdf", "ppf")) if cdf < 0.5 else (1 - cdf, ("sf", "isf"))
        if tail < 1e-300:
            continue
        yield methods[0], x, float(tail)
        if 1e-300 < pdf < 1e300:
            yield "pdf", x, float(pdf)
        sign = 1 if cdf < 0.5 else -1
        if family in DISCRETE:  # a level half way into the step at x
            yield methods[1], float(tail - sign * pdf / 2), x
        else:  # one Newton step makes up for the rounding of the level
            yield methods[1], float(tail), float(x + sign * (float(tail) - tail) / pdf)


def write():
    import mpmath as mp

    mp.mp.dps = 400
    with TABLE.open("w") as file:
        for family, choices in PARAMETERS.items():
            for parameters in choices:
                for row in rows(family, parameters):
                    print(json.dumps([family, parameters, *row]), file=file)
    levels = [1.7 * 10.0**-k for k in (*range(1, 16), *range(16, 300, 13))] + [1e-300, 0.074, 0.076]
    levels += [0.3, 0.5 - 1e-12, 0.6, 0.93, 1 - 1e-9, 1 - 1e-16]
    table = []
    for p in levels:
        z = float(mp.findroot(lambda t, p=p: mp.log(mp.ncdf(t) / p), mc.Normal().ppf(p)))
        table.append(json.dumps([p, z, float(mp.ncdf(z))]))
    (TESTS / "numerics" / "normal.json").write_text("[\n" + ",\n".join(table) + "\n]\n")


def read():
    return [json.loads(line) for line in TABLE.read_text().splitlines()]


def scipy_law(family, parameters):
    from scipy import stats

    return {
        "Normal": stats.norm,
        "LogNormal": lambda mu, sigma: stats.lognorm(sigma, scale=math.exp(mu)),
        "Cauchy": stats.cauchy,
        "Gumbel": stats.gumbel_r,
        "Exponential": lambda rate: stats.expon(scale=1 / rate),
        "Rayleigh": lambda scale: stats.rayleigh(scale=scale),
        "Weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
        "Pareto": lambda shape, scale: stats.pareto(shape, scale=scale),
        "Triangular": lambda a, m, b: stats.triang((m - a) / (b - a), a, b - a),
        "PERT": lambda a, m, b: stats.beta(
            1 + 4 * (m - a) / (b - a), 1 + 4 * (b - m) / (b - a), a, b - a
        ),
        "Gamma": lambda shape, rate: stats.gamma(shape, scale=1 / rate),
        "ChiSquared": stats.chi2,
        "Beta": stats.beta,
        "StudentT": stats.t,
        "FisherF": stats.f,
        "Poisson": stats.poisson,
        "Binomial": stats.binom,
        "Geometric": stats.geom,
        "NegativeBinomial": stats.nbinom,
    }[family](*parameters)


def report():
    warnings.simplefilter("ignore")
    worst = defaultdict(lambda: [0.0, 0.0])
    for row in read():
        family, parameters, method, argument, expected = row
        theirs = "pmf" if family in DISCRETE and method == "pdf" else method
        calls = (
            getattr(getattr(mc, family)(*parameters), method),
            getattr(scipy_law(family, parameters), theirs),
        )
        for i, call in enumerate(calls):
            error = abs(call(argument) - expected) / (abs(expected) or 1)
            cell = worst[family, region(*row)]
            cell[i] = max(cell[i], error if error < 1 else 1)
    print("| Family |", " | ".join(f"{r}: mcref | SciPy" for r in REGIONS), "|\n|" + "---|" * 7)
    for family in PARAMETERS:
        errors = [e for r in REGIONS for e in worst.get((family, r), [None, None])]
        cells = ["" if e is None else "fails" if e == 1 else f"{e:.0e}" for e in errors]
        print(f"| {family} |", " | ".join(cells), "|")


if __name__ == "__main__":
    {"write": write, "report": report}[sys.argv[1]]()
