"""Problems with exact answers. Each check is at SIGMAS standard errors."""

import math
import tracemalloc
from decimal import Decimal
from fractions import Fraction

import pytest

import mcref as mc
from mcref import examples
from mcref.estimation.result import Caveat
from tests.estimation.cases import METHODS, QUESTIONS, TRUTHS, U, Z
from tests.support import INF, Recorder, agrees, codes, identity, near, never, quiet

N = 50_000
RUN = {"n": N, "rng": 1}


def distance(*x):
    return math.dist(x[: len(x) // 2], x[len(x) // 2 :])


@pytest.mark.parametrize(
    "f, inputs, truth, variance",
    [
        (math.sin, mc.Normal(1, 2), 0.1138807141, 0.4871009838),
        (distance, [U, mc.Uniform(0, 0.6)] * 2, 0.4239081667, 0.0469685329),
        (distance, [U] * 6, 0.6617071823, 0.5 - 0.6617071823**2),
        (distance, [Z, Z], 1.128379167, 0.8525024664**2),
        (examples.pi.height, U, math.pi, 0.79706),
    ],
)
def test_worked_means(f, inputs, truth, variance):
    result = mc.estimate(f, inputs, **RUN)
    assert agrees(result, truth) and result.stderr**2 * N == near(variance, 0.04)


@pytest.mark.parametrize(
    "h, bounds, truth",
    [
        (lambda x: x**1.6 * (2 - x) ** 0.7, (0, 2), 1.444796983),
        (examples.proposals.h, [0, 1], 0.5247971433),
        (lambda x: math.exp(-x * x), (-INF, INF), math.sqrt(math.pi)),
        (lambda x: math.exp(-x), (INF, 2), -math.exp(-2)),
        (lambda x, y: math.exp(x) * y, [(-INF, -1), (0, 3)], 4.5 / math.e),
    ],
)
@pytest.mark.parametrize("method", [mc.Plain(), mc.Antithetic(), mc.Stratified(4)])
def test_worked_integrals(h, bounds, truth, method):
    assert agrees(mc.integrate(h, bounds, n=8000, rng=1, method=method), truth)


def test_other_worked_questions():
    assert agrees(mc.probability(lambda z: z > 2, Z, **RUN), 0.02275013195)
    darts = mc.hit_or_miss(examples.pi.height, (0, 1), 4, **RUN)
    assert agrees(darts, math.pi) and darts.stderr**2 * N == near(2.69677, 0.04)
    inputs = [mc.LogNormal(-6, 0.05), mc.Gumbel(52, 4)]
    wind = mc.quantile(examples.wind.load, inputs, q=0.99, confidence=0.99999, **RUN)
    assert 12.41160852 in wind.interval
    hops = mc.probability(examples.network.needs_two_hops, n=20_000, rng=1)
    assert agrees(hops, 0.0625)
    slow = mc.Importance(mc.Normal(0, 20))
    wave = mc.integrate(
        lambda x: math.exp(-0.1 * abs(x)) * math.cos(x), (-INF, INF), method=slow, **RUN
    )
    assert agrees(wave, 0.198019802)


@pytest.mark.parametrize(
    "f, inputs, method, truth, gain, details",
    [
        (math.cos, Z, mc.ControlVariates(lambda x: 1 - x * x / 2, 0.5, 1), 0.6065306597, 2.142, {}),
        (
            math.cos,
            Z,
            mc.ControlVariates(lambda x: 1 - x * x / 2, 0.5),
            0.6065306597,
            12.61,
            {"beta": (0.60653,)},
        ),
        (math.sin, U, mc.Antithetic(), 0.4596976941, 99.59, {"correlation": -0.98996}),
        (math.exp, U, mc.Antithetic(), math.e - 1, 30.93, {}),
        (math.exp, U, mc.ControlVariates(identity, 0.5), math.e - 1, 61.43, {"beta": (1.690309,)}),
        (
            math.exp,
            U,
            mc.ControlVariates([identity, lambda u: u * u], [1 / 2, 1 / 3]),
            math.e - 1,
            8695,
            {},
        ),
        (math.exp, U, mc.Stratified(10), math.e - 1, 91.01, {}),
        (lambda z: z > 2, Z, mc.Antithetic(), 0.02275013195, 1.0238, {"correlation": -0.02328}),
        (lambda z: z > 4, Z, mc.Importance(mc.Normal(4, 1)), 3.167124183e-5, 6999, {}),
        (
            lambda x: math.exp(-abs(x - 8)),
            mc.Uniform(0, 10),
            mc.Importance(mc.Normal(8, 2)),
            0.1864329254,
            3.520,
            {},
        ),
    ],
)
def test_worked_gains(f, inputs, method, truth, gain, details):
    result = mc.estimate(f, inputs, method=method, n=200_000, rng=1)
    assert agrees(result, truth) and result.variance_reduction == near(gain, 0.1)
    for name, expected in details.items():
        assert result.details[name] == near(expected, 0.07)


@pytest.mark.parametrize("proposal, sd", examples.proposals.PROPOSALS.values())
def test_five_proposals(proposal, sd):
    result = mc.integrate(
        examples.proposals.h, (0, 1), method=mc.Importance(proposal), n=20_000, rng=1
    )
    assert agrees(result, 0.5247971433) and result.stderr * math.sqrt(20_000) == near(sd, 0.03)


def test_a_probability_of_5e_198():
    result = mc.probability(lambda z: z > 30, Z, method=mc.Importance(mc.Normal(30, 1)), **RUN)
    truth = 4.906713927148187e-198
    second_moment = 0.5 / math.sqrt(math.tau) / 30 * math.tau * 900  # over truth^2, to 0.2%
    assert agrees(result, truth) and result.stderr / truth == near(
        math.sqrt((second_moment - 1) / N), 0.1
    )


def test_importance_on_discrete_and_vector_inputs():
    counts = mc.probability(
        lambda k: k >= 20, mc.Poisson(3), method=mc.Importance(mc.Poisson(20)), n=4000, rng=1
    )
    assert agrees(counts, sum(math.exp(-3) * 3**k / math.factorial(k) for k in range(20, 60)))
    target, shifted = (mc.MultivariateNormal([m, m], [[1, 0], [0, 1]]) for m in (0, 3))
    corner = mc.probability(
        lambda p: min(p) > 3, target, method=mc.Importance(shifted), n=4000, rng=1
    )
    assert agrees(corner, (math.erfc(3 / math.sqrt(2)) / 2) ** 2)
    joint = mc.Density(lambda x, y: -(x * x + (y - x) ** 2) / 2)
    result = mc.estimate(
        lambda x, y: x * y, joint, method=mc.SelfNormalized([mc.Normal(0, 2.5)] * 2), n=4000, rng=1
    )
    assert agrees(result, 1) and result.details["log_normalizer"] == near(
        math.log(math.tau), abs=0.15
    )


@pytest.mark.parametrize(
    "target, proposal",
    [(mc.Beta(0.2, 0.2), mc.Beta(0.15, 0.15)), (mc.Gamma(0.01), mc.Gamma(0.005))],
)
def test_draws_that_round_onto_a_pole_keep_their_weight(target, proposal):
    result = mc.probability(lambda x: x < 1e-3, target, method=mc.Importance(proposal), **RUN)
    assert agrees(result, target.cdf(1e-3))


@quiet
def test_a_fitted_slope_may_be_too_large_for_a_float():
    method = mc.ControlVariates(lambda x: 1e-160 * x, 0.5e-160)
    result = mc.estimate(lambda x: 1e160 * math.exp(x), U, method=method, **RUN)
    assert agrees(result, 1e160 * (math.e - 1)) and result.variance_reduction > 50


@quiet
def test_a_pair_that_always_splits_does_not_prove_a_half():
    options = {"method": mc.Antithetic(), "n": 4}
    results = [mc.probability(lambda u: u < 0.4, U, rng=seed, **options) for seed in range(20)]
    splits = [result for result in results if result.value == 0.5]
    assert splits and all(0.4 in result.interval for result in splits)


def test_a_data_frame_is_read_by_rows_and_not_as_its_labels():
    class Frame:
        columns = (0, 1)

        def __iter__(self):
            return iter(self.columns)

        def itertuples(self, index, name):
            return iter([(5.0, 6.0), (7.0, 8.0)])

    with pytest.raises(TypeError, match="must be one column of numbers"):
        mc.summarize(Frame())


def test_a_weight_may_underflow_where_its_term_does_not():
    result = mc.estimate(
        lambda z: 1e300 * (z > 40), Z, method=mc.Importance(mc.Normal(40)), n=8000, rng=1
    )
    assert agrees(result, 3.6558935409150297e-50)


@pytest.mark.parametrize("name", METHODS)
def test_each_method_serves_each_question(name):
    options = {"method": METHODS[name], "rng": 1}
    event = mc.probability(lambda u: u > 0.73, U, n=2000, confidence=0.99999, **options)
    area = mc.integrate(math.exp, (0, 1), abs_tol=0.01, confidence=0.99999, **options)
    assert 0.27 in event.interval and math.e - 1 in area.interval


def test_a_control_under_integrate_is_known_by_its_integral():
    result = mc.integrate(math.exp, (2, 0), method=mc.ControlVariates(identity, -2), n=2000, rng=1)
    assert agrees(result, 1 - math.e**2) and result.variance_reduction > 10


@pytest.mark.parametrize("name", QUESTIONS)
def test_a_run_to_a_tolerance_meets_it_and_wastes_no_draws(name):
    spy = Recorder()

    def wrap(f):
        spy.f = f
        return spy

    tolerance = {"Sobol": 1e-6, "LatinHypercube": 5e-6, "ControlVariates": 1e-3}.get(name, 0.01)
    result = QUESTIONS[name](wrap, abs_tol=tolerance, rng=1)
    low, high = result.interval
    assert (high - low) / 2 <= tolerance and abs(result.value - TRUTHS[name]) < 1.5 * (high - low)
    skips_some = name in ("Importance", "SelfNormalized", "conditional")
    assert len(spy.points) < result.n if skips_some else len(spy.points) == result.n


def test_either_tolerance_ends_the_run():
    loose = mc.estimate(math.exp, U, rel_tol=0.002, rng=1)
    assert loose == mc.estimate(math.exp, U, rel_tol=0.002, abs_tol=1e-9, rng=1)
    assert loose == mc.estimate(math.exp, U, n=loose.n, rng=1)
    assert 0.0018 < (loose.interval.high - loose.value) / loose.value <= 0.002


@quiet
@pytest.mark.parametrize("name", QUESTIONS)
def test_at_max_n_a_run_returns_what_it_has(name):
    result = QUESTIONS[name](abs_tol=1e-15, max_n=5001, rng=1)
    assert "tolerance-not-met" in codes(result) and 4000 < result.n <= 5001


@quiet
@pytest.mark.parametrize(
    "ask",
    [
        lambda **o: mc.estimate(lambda z: z > 9, Z, method=mc.ControlVariates(identity, 0, 1), **o),
        lambda **o: mc.estimate(
            lambda z: 1 + (z > 9), Z, method=mc.Importance(mc.Normal(0, 1.1)), **o
        ),
        lambda **o: mc.estimate(lambda z: z > 9, Z, method=mc.Sobol(), **o),
        lambda **o: mc.ratio(lambda z: (z > 9, z + 5), Z, **o),
        lambda **o: mc.quantile(lambda z: z > 9, Z, q=0.5, method=mc.Antithetic(), **o),
        lambda **o: mc.expected_shortfall(lambda z: z > 9, Z, q=0.5, **o),
        lambda **o: mc.difference(abs, math.fabs, Z, **o),
    ],
)
def test_a_pilot_that_never_varied_does_not_end_the_run(ask):
    result = ask(abs_tol=0.5, max_n=16384, rng=1)
    assert result.n == 16384 and {"tolerance-not-met", "constant-output"} <= codes(result)


@quiet
def test_a_run_goes_on_until_there_is_an_answer():
    rare = Z.isf(2e-5)
    assert (
        mc.conditional(identity, Z, given=lambda z: z > 3, abs_tol=1, rng=1).details["hits"] >= 30
    )
    assert mc.ratio(lambda z: (z > rare - 0.5, z > rare), Z, abs_tol=1e3, rng=1).n > 4096
    assert mc.delta(math.log, lambda z: (z > rare,), Z, abs_tol=1e3, rng=1).n > 4096


def test_an_exact_method_stops_at_the_pilot():
    assert mc.estimate(identity, Z, method=mc.Antithetic(), abs_tol=1e-9, rng=1).n == 4096
    tail = mc.Importance(mc.Affine(mc.Exponential(4), 4))  # every draw is a hit
    assert mc.probability(lambda z: z > 4, Z, method=tail, rel_tol=0.01, rng=1).n == 4096


def test_delta_where_a_step_in_one_mean_would_leave_the_domain():
    result = mc.delta(
        lambda a, b: math.sqrt(b - a * a), lambda x: (x, x * x), mc.Normal(1e4, 1), n=5000, rng=1
    )
    assert agrees(result, 1) and result.stderr == near(0.01, 0.15)
    assert mc.delta(lambda a: a + 1e11, lambda x: [x], Z, n=10_000, rng=1).stderr == near(
        0.01, 0.05
    )


@quiet
def test_defaults():
    result = mc.estimate(identity, U)
    assert result.n == 100_000 and 0 <= result.seed < 2**53 and result.interval.confidence == 0.95
    assert result == mc.estimate(identity, U, n=1e5, rng=result.seed)
    assert mc.estimate(identity, U, n=2).seed != result.seed


def test_an_empty_range():
    result = mc.integrate(never, [(0, INF), (2, 2)], rng=3)
    assert (result.value, result.stderr, result.n, result.seed) == (0, 0, 0, 3)


def test_any_kind_of_real_number():
    expected = mc.estimate(identity, U, n=100, rng=1).value
    for kind in (Fraction, Decimal):
        assert mc.estimate(kind, U, n=100, rng=1).value == expected
    assert mc.probability(lambda u: Decimal(u < 0.5), U, n=100, rng=1).details["hits"] > 20


@pytest.mark.parametrize(
    "name, bad",
    [
        (name, bad)
        for name in ["Plain", "Sobol", "Importance", "integrate", "median"]
        for bad in [math.nan, INF, -INF, None, "1", 1j, [1], 10**400]
        if name != "median" or bad not in (INF, -INF)  # a quantile accepts infinite outcomes
    ],
)
def test_a_bad_value_stops_the_run_with_the_input_and_the_seed(bad, name):
    with pytest.raises(
        mc.SimulationError, match=r"returned .* at the input .*\(seed 7\)"
    ) as caught:
        QUESTIONS[name](lambda f: lambda x: bad if 0.9 < abs(x) < 0.91 else 1.0, n=3000, rng=7)
    assert 0.9 < abs(caught.value.input) < 0.91 and caught.value.seed == 7


@pytest.mark.parametrize("error", [KeyError("mine"), StopIteration(), ZeroDivisionError()])
@pytest.mark.parametrize("name", QUESTIONS)
def test_the_users_own_exception_passes_through(name, error):
    def fail(*point):
        raise error

    with pytest.raises(type(error)) as caught:
        QUESTIONS[name](lambda f: fail, n=100, rng=1)
    assert caught.value is error


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: mc.estimate(lambda rng: None, rng=1), "on call 1 of a block"),
        (lambda: mc.estimate(lambda x, y: INF, [U, U]), r"at the input \(0\.\d+, 0\.\d+\)"),
        (lambda: mc.probability(identity, U), "must return True or False"),
        (lambda: mc.conditional(identity, U, given=identity), "given returned"),
        (lambda: mc.conditional(never, U, given=lambda u: False, n=50), "none of 50 draws"),
        (lambda: mc.hit_or_miss(math.exp, (0, 1), 2), "from 0 to height=2.0"),
        (lambda: mc.hit_or_miss(math.log, (0, 1), 2), "from 0 to height"),
        (lambda: mc.ratio(identity, U), "a tuple of numbers"),
        (lambda: mc.ratio(lambda u: (u, u, u), U), "a tuple of 2 numbers"),
        (lambda: mc.ratio(lambda u: (u, 0), U, n=9), "no ratio"),
        (
            lambda: mc.delta(max, lambda u: (u,) * (2 + (u > 0.5)), U, n=50, block_size=1),
            "one length",
        ),
        (lambda: mc.delta(lambda a: None, lambda u: (u,), U, n=9), "g returned None"),
        (lambda: mc.integrate(lambda x: 1e300, (0, 1e300)), "times the volume"),
        (
            lambda: mc.estimate(never, mc.Uniform(5, 6), method=mc.SelfNormalized(U), n=9),
            "none of 9",
        ),
        (
            lambda: mc.estimate(never, mc.Density(lambda x: INF), method=mc.SelfNormalized(U)),
            "logpdf returned inf",
        ),
        (
            lambda: mc.estimate(never, mc.Gamma(1e-3), method=mc.Importance(mc.Gamma(2e-3))),
            "infinite",
        ),
        (
            lambda: mc.estimate(identity, U, method=mc.ControlVariates(identity, 1e308, 9), n=9),
            "too large",
        ),
        (
            lambda: mc.estimate(never, mc.Rejection(math.exp, U, 2), rng=4),
            r"above the bound.*\(seed 4\)",
        ),
    ],
)
def test_runs_that_cannot_go_on(call, message):
    with pytest.raises(mc.SimulationError, match=message):
        call()


@pytest.mark.parametrize(
    "options, error, message",
    [
        ({"n": 2.5}, ValueError, "n must be a whole number, got 2.5"),
        ({"n": 1}, ValueError, "at least 2"),
        ({"n": 1e13}, ValueError, "at most"),
        ({"n": "9"}, TypeError, "n must"),
        ({"n": 9, "abs_tol": 1}, ValueError, "not both"),
        ({"abs_tol": 0}, ValueError, "abs_tol must be positive"),
        ({"rel_tol": math.nan}, ValueError, "rel_tol"),
        ({"abs_tol": 1, "max_n": 1}, ValueError, "max_n must be at least 2"),
        ({"confidence": 95}, ValueError, "did you mean 0.95"),
        ({"rng": -5}, ValueError, "rng must be at least 0"),
        ({"rng": True}, TypeError, "rng must"),
        ({"block_size": 0}, ValueError, "block_size"),
        ({"executor": 4}, TypeError, "executor"),
        ({"progress": "yes"}, TypeError, "progress"),
        ({"checkpoint": 3}, TypeError, "checkpoint"),
        ({"checkpoint": "x", "rng": mc.generators.PCG64(1)}, ValueError, "generator"),
        ({"seed": 1}, TypeError, "did you mean rng"),
        ({"method": mc.Sobol}, TypeError, "with brackets"),
        ({"method": "sobol"}, TypeError, "such as Plain"),
        ({"method": mc.Stratified(60), "n": 119}, ValueError, "too many cells"),
        ({"method": mc.Antithetic(), "n": 2}, ValueError, "at least 4"),
        ({"method": mc.ControlVariates(never, 0), "n": 2}, ValueError, "at least 3"),
        ({"method": mc.Sobol(2), "n": 2**33 + 1}, ValueError, "for Sobol"),
        ({"method": mc.Sobol(), "abs_tol": 1, "max_n": 15}, ValueError, "at least 16"),
        ({"method": mc.LatinHypercube(), "abs_tol": 1, "max_n": 15}, ValueError, "at least 16"),
        ({"method": mc.Importance(mc.Poisson(1))}, ValueError, "must be continuous"),
        ({"method": mc.Importance([U, U])}, ValueError, "shape of the inputs"),
        ({"method": mc.Importance(mc.Convolution(U, 2))}, ValueError, "need a pdf"),
    ],
)
def test_bad_options_are_refused_before_any_work(options, error, message):
    with pytest.raises(error, match=message):
        mc.integrate(never, (0, 1), **options)


def plane(size):
    return mc.MultivariateNormal([0] * size, [[i == j for j in range(size)] for i in range(size)])


@pytest.mark.parametrize(
    "call, error, message",
    [
        (lambda: mc.estimate(3, U), TypeError, "f must be a function"),
        (lambda: mc.estimate(never, [U, 3]), TypeError, r"inputs\[1\]"),
        (lambda: mc.estimate(never, []), ValueError, "at least 1"),
        (lambda: mc.estimate(never, mc.Density(never)), ValueError, "SelfNormalized"),
        (lambda: mc.estimate(never, method=mc.Antithetic()), ValueError, "function of rng"),
        (
            lambda: mc.estimate(never, mc.Convolution(U, 2), method=mc.Sobol()),
            ValueError,
            "quantiles",
        ),
        (lambda: mc.estimate(never, [U] * 1025, method=mc.Sobol()), ValueError, "1,024"),
        (
            lambda: mc.estimate(never, mc.Poisson(1), method=mc.Importance(U)),
            ValueError,
            "must be discrete",
        ),
        (
            lambda: mc.estimate(never, plane(2), method=mc.Importance(plane(3))),
            ValueError,
            "2 coordinates",
        ),
        (
            lambda: mc.estimate(never, plane(1), method=mc.Importance(Z)),
            ValueError,
            "distribution of vectors",
        ),
        (lambda: mc.quantile(never, U, q=1), ValueError, "q must"),
        (lambda: mc.ratio(never, U, fieller="no"), TypeError, "True or False"),
        (lambda: mc.conditional(never, None, given=never), ValueError, "needs inputs"),
        (lambda: mc.integrate(never, (0, 1, 2)), ValueError, "pair"),
        (lambda: mc.integrate(never, (0, math.nan)), ValueError, "nan"),
        (lambda: mc.integrate(never, [(0, 1e200)] * 2), ValueError, "volume"),
        (
            lambda: mc.integrate(never, (0, INF), method=mc.SelfNormalized(Z)),
            ValueError,
            "finite bounds",
        ),
        (lambda: mc.hit_or_miss(never, (0, INF), 1), ValueError, "finite"),
        (lambda: mc.summarize([1]), ValueError, "at least 2"),
        (lambda: mc.summarize([], q=0.5), ValueError, "at least 1"),
        (lambda: mc.summarize([1, math.nan]), ValueError, r"values\[1\]"),
        (lambda: mc.compare(never, U, [mc.Stratified(99)], n=99), ValueError, "too many cells"),
        (lambda: mc.compare(never, U, [], abs_tol=1), ValueError, "cannot use abs_tol"),
        (lambda: mc.ControlVariates([never, never], 1), ValueError, "each of 2 controls"),
        (lambda: mc.ControlVariates([], []), ValueError, "number of controls"),
        (lambda: mc.Importance(None), TypeError, "proposal"),
        (lambda: mc.Sobol(1), ValueError, "at least 2"),
        (lambda: mc.LatinHypercube(1), ValueError, "at least 2"),
        (lambda: mc.Stratified(0), ValueError, "at least 1"),
    ],
)
def test_bad_questions_are_refused_before_any_work(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize(
    "value, stderr, ends, start",
    [
        (
            0.123456,
            0.00234,
            (0.11887, 0.12804),
            "0.1235 (standard error 0.0023), 95% interval [0.1189, 0.1280]",
        ),
        (12345.6, 996, (10400, 14300), "12300 (standard error 1000), 95% interval [10400, 14300]"),
        (
            3.2e-198,
            4e-200,
            (3.1e-198, 3.3e-198),
            "3.200e-198 (standard error 4.0e-200), 95% interval [3.100e-198,",
        ),
        (-1e-9, 0.5, (-1, 1), "0.00 (standard error 0.50)"),
        (1e-9, 2e-4, (-4e-4, 4e-4), "0.00000 (standard error 0.00020)"),
        (3e-6, 2e-5, (-4e-5, 4e-5), "3e-06 (standard error 2.0e-05)"),
        (0.0, 0.0, (0.0, 0.06789), "0 (standard error 0), 95% interval [0, 0.068]"),
        (1e100, 1e150, (-2e150, 2e150), "0 (standard error 1.0e+150)"),
        (2.5, 0.0, (2.5, 2.5), "2.5 (standard error 0), 95% interval [2.5, 2.5]"),
        (2.34567, INF, (-INF, INF), "2.346 (standard error unknown), 95% interval [-inf, inf]"),
    ],
)
def test_an_estimate_shows_only_the_digits_that_its_error_supports(value, stderr, ends, start):
    assert str(mc.Estimate(value, stderr, mc.Interval(*ends), 1000, "Plain")).startswith(start)


def test_strict_json_and_immutability():
    caveats = [Caveat("a-code", "A message.")]
    result = mc.Estimate(
        1.0, INF, mc.Interval(0, INF), 1000, "Plain", 5, None, {"b": (INF, 2)}, caveats
    )
    assert str(result).splitlines()[1:] == ["warning: a-code: A message."]
    assert result.to_dict() == {
        "value": 1.0,
        "stderr": None,
        "interval": [0.0, None],
        "confidence": 0.95,
        "n": 1000,
        "method": "Plain",
        "seed": 5,
        "variance_reduction": None,
        "details": {"b": [None, 2]},
        "warnings": [{"code": "a-code", "message": "A message."}],
    }
    assert "details={'b': (inf, 2)}" in repr(result)
    with pytest.raises(TypeError):
        result.details["b"] = 1


@quiet
def test_compare_puts_plain_first_and_shares_the_seed():
    results = mc.compare(math.exp, U, [mc.Antithetic(), mc.Plain(), mc.Sobol()], n=1000)
    assert [r.method for r in results] == ["Plain", "Antithetic", "Sobol"] and len(results) == 3
    assert results[1] == mc.estimate(
        math.exp, U, method=mc.Antithetic(), n=1000, rng=results[0].seed
    )
    timed = type(results)(results[:2], [1.0, 4.0])
    header, plain, antithetic = (line.split() for line in str(timed).splitlines())
    assert " ".join(header) == "method value standard error n gain gain per second"
    assert plain[-2:] == ["1", "1"] and float(antithetic[-1]) == near(
        float(antithetic[-2]) / 4, 0.01
    )


def test_progress(capsys):
    seen = []
    mc.estimate(identity, U, n=250, block_size=100, rng=1, progress=lambda *pair: seen.append(pair))
    assert seen == [(100, 250), (200, 250), (250, 250)] and capsys.readouterr().err == ""
    mc.estimate(identity, U, n=250, block_size=100, rng=1, progress=True)
    assert capsys.readouterr().err.endswith("100%  250 of 250  0:00:00 left\n")


def peak_bytes(call):
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_memory():
    n = 300_000
    assert peak_bytes(lambda: mc.estimate(identity, U, n=n, rng=1)) < 3 * n
    assert peak_bytes(lambda: mc.quantile(identity, U, q=0.999, n=n, rng=1)) < 2 * n
    assert peak_bytes(lambda: mc.quantile(identity, U, q=0.5, n=n, rng=1)) < 16 * n


@quiet
@pytest.mark.parametrize("method", [mc.Plain(), mc.Sobol()])
def test_one_draw_that_meets_a_condition_gives_its_value_and_no_error_bar(method):
    run = {"method": method, "n": 256, "rng": 1}
    seen = Recorder()
    mc.estimate(seen, U, **run)
    least = min(seen.points)
    result = mc.conditional(math.exp, U, given=lambda u: u == least, **run)
    assert result.value == near(math.exp(least))
    assert (result.stderr, result.details["hits"]) == (INF, 1)
