"""Methods in combination, and the questions that came with them.

Statistical checks are at the false-alarm rate of tests/support.py.
"""

import itertools
import math
import pickle
import statistics
from concurrent.futures import ThreadPoolExecutor
from threading import get_ident

import pytest
from hypothesis import given, settings, strategies as st

import mcref as mc
from mcref import examples
from tests.estimation.cases import TILT, U, Z, powers
from tests.support import (
    FALSE_ALARM,
    INF,
    Recorder,
    agrees,
    codes,
    identity,
    mean,
    near,
    never,
    quiet,
    seeds,
)
from tests.tools import combinations
from tests.tools.combinations import CELLS, POINTS

LINE = mc.ControlVariates(identity, 0.5)
SAMPLE = list(CELLS)[1::23]  # 23 shares no factor with the table's sides, so it meets every part


def figures(result):
    return result.value, result.stderr, *result.interval


# Combining


def test_methods_add_in_any_order_to_one_value():
    parts = mc.Sobol(), mc.Importance(TILT), LINE
    sums = {a + b + c for a, b, c in itertools.permutations(parts)}
    (method,) = sums | {parts[2] + (parts[1] + parts[0])}
    assert isinstance(method, mc.Method) and pickle.loads(pickle.dumps(method)) == method
    assert repr(method) == " + ".join(map(repr, parts))
    result = mc.estimate(math.exp, U, method=method, n=1024, rng=1)
    assert result.method == "Sobol + Importance + ControlVariates"
    assert set(result.details) == {"ess", "beta", "pareto_k"}


@pytest.mark.parametrize(
    "call, error, message",
    [
        (lambda: mc.Sobol() + mc.Antithetic(), ValueError, "both choose the points"),
        (lambda: mc.Plain() + LINE + mc.Sobol(), ValueError, "Plain and Sobol"),
        (lambda: mc.Importance(U) + mc.SelfNormalized(U), ValueError, "both set the weights"),
        (lambda: LINE + LINE, ValueError, "takes a list of controls"),
        (lambda: LINE + mc.Sobol, TypeError, "with brackets"),
        (lambda: mc.quantile(never, U, q=0.5, method=LINE), ValueError, "corrects a mean"),
        (lambda: mc.expected_shortfall(never, U, q=0.5, method=LINE), ValueError, "corrects a"),
        (lambda: mc.expected_shortfall(never, U, q=99), ValueError, "did you mean 0.99"),
        (lambda: mc.expected_shortfall(never, U, q=0.5, n=1e10), ValueError, "values to keep"),
        (lambda: mc.difference(never, 3, U), TypeError, "g must be a function"),
        (lambda: mc.difference(never, never, method=mc.Sobol()), ValueError, "function of rng"),
        (lambda: mc.estimate(never, U, method=mc.Antithetic() + LINE, n=4), ValueError, "least 6"),
        (
            lambda: mc.estimate(never, mc.Sample(U, 10**9), method=mc.Stratified(2)),
            ValueError,
            "too many cells",
        ),
        (
            lambda: mc.estimate(never, mc.Sample(U, 2), method=mc.Importance(mc.Sample(U, 3))),
            ValueError,
            "2 coordinates",
        ),
        (
            lambda: mc.estimate(
                never, mc.Sample(U, 2), method=mc.Importance(mc.Sample(mc.Poisson(1), 2))
            ),
            ValueError,
            "discrete data sets",
        ),
    ],
)
def test_what_has_no_meaning_is_refused_with_the_reason(call, error, message):
    with pytest.raises(error, match=message):
        call()


@quiet
@pytest.mark.parametrize("points", POINTS, ids=repr)
@given(seed=seeds)
@settings(max_examples=5)
def test_a_proposal_equal_to_the_target_leaves_any_points_as_they_are(points, seed):
    alone, weighted = (
        mc.estimate(math.exp, U, method=method, n=64, rng=seed)
        for method in (points, points + mc.Importance(U))
    )
    assert figures(weighted) == near(figures(alone), 1e-9)


@quiet
@pytest.mark.parametrize("points", POINTS, ids=repr)
@pytest.mark.parametrize("weights", [mc.Importance(TILT), mc.SelfNormalized(TILT)], ids=repr)
@given(seed=seeds, slope=st.floats(0.1, 100))
@settings(max_examples=3)
def test_a_perfect_control_is_exact_under_any_points_and_weights(points, weights, seed, slope):
    method = points + weights + LINE
    result = mc.estimate(lambda u: slope * u, U, method=method, n=256, rng=seed, block_size=64)
    assert (result.value, *result.details["beta"]) == near((slope / 2, slope), 1e-9)


@quiet
@given(seeds)
def test_slopes_are_fitted_on_the_terms_of_pairs(seed):
    f = Recorder(math.exp)
    method = mc.Antithetic() + mc.ControlVariates(lambda u: u * u, 1 / 3)
    result = mc.estimate(f, U, method=method, n=40, rng=seed)
    ys, xs = ([(h(u) + h(1 - u)) / 2 for u in f.points[:20]] for h in (math.exp, lambda u: u * u))
    beta = sum((x - mean(xs)) * y for x, y in zip(xs, ys)) / 19 / statistics.variance(xs)
    assert (result.value, *result.details["beta"]) == near(
        (mean(ys) - beta * (mean(xs) - 1 / 3), beta), 1e-9
    )


@quiet
@given(seeds)
def test_replicates_fit_on_all_points_and_take_the_error_from_their_residual_means(seed):
    f = Recorder(math.exp)
    result = mc.estimate(f, U, method=mc.LatinHypercube(4) + LINE, n=400, rng=seed)
    xs = f.points
    beta = sum((x - mean(xs)) * math.exp(x) for x in xs) / 399 / statistics.variance(xs)
    residuals = [math.exp(x) - beta * (x - 0.5) for x in xs]
    means = [mean(residuals[i : i + 100]) for i in range(0, 400, 100)]
    assert (result.value, *result.details["beta"]) == near((mean(means), beta), 1e-9)
    assert result.stderr == near(statistics.stdev(means) / 2, 0.002)  # the slope adds 1 part in 800


@pytest.mark.parametrize(
    "points, g, known",
    [
        (mc.Antithetic(), lambda u: u - 0.5, 0),
        (mc.Stratified(4), lambda u: u < 0.25, 0.25),
        (mc.Sobol(), lambda u: u < 0.25, 0.25),
    ],
)
def test_a_control_that_the_points_make_constant_is_dropped(points, g, known):
    options = {"n": 1024, "rng": 1}
    alone = mc.estimate(math.exp, U, method=points, **options)
    both = mc.estimate(math.exp, U, method=points + mc.ControlVariates(g, known), **options)
    assert figures(both)[:2] == near(figures(alone)[:2]) and both.details["beta"] == (0,)


@quiet
@pytest.mark.parametrize("points", POINTS, ids=repr)
def test_a_wrong_known_mean_is_seen_under_any_points(points):
    wrong = mc.ControlVariates(lambda u: u * u, 0.36)
    result = mc.estimate(math.exp, U, method=points + wrong, n=8192, rng=1)
    assert "control-mean-mismatch" in codes(result)


@quiet
@given(seeds, st.sampled_from([-1e6, 1e6]), st.sampled_from([16, 64]))
@settings(max_examples=10)
def test_blocks_of_unnormalised_weights_merge_on_one_scale(seed, level, block_size):
    def run(level, block_size):
        target = mc.Density(lambda x: level - 4 * (x - 1) ** 2)
        method = mc.Sobol() + mc.SelfNormalized(Z)
        result = mc.ratio(powers, target, method=method, n=256, rng=seed, block_size=block_size)
        return result.value, result.stderr, result.variance_reduction

    assert run(level, block_size) == near(run(0, 256), 1e-7)


@quiet
def test_a_block_with_no_weight_at_all_merges_with_the_rest():
    method, options = mc.Importance(mc.Normal(0, 3)), {"n": 300, "block_size": 1, "rng": 1}
    by_delta = mc.delta(lambda y, x: y / x, powers, U, method=method, **options)
    assert figures(by_delta) == near(figures(mc.ratio(powers, U, method=method, **options)), 1e-5)


@pytest.mark.parametrize("points", POINTS[1:], ids=repr)
def test_the_gain_is_the_whole_gain_over_plain(points):
    """Under Plain the error of the sd of Z is 1 / sqrt(2 n). Pairs make its mean exact."""
    options = {"n": 16_384, "rng": 1}
    for extra in mc.Importance(mc.Normal(0, 1.5)), mc.ControlVariates(abs, math.sqrt(2 / math.pi)):
        result = mc.delta(
            lambda a, b: a + math.sqrt(b), lambda z: (z, z * z), Z, method=points + extra, **options
        )
        assert result.variance_reduction * result.stderr**2 * result.n == near(1 + 1 / 2, 0.08)


def test_floors_do_not_swamp_a_rare_probability():
    method = mc.Sobol() + mc.Importance(mc.Normal(30))
    result = mc.probability(lambda z: z > 30, Z, method=method, n=4096, rng=1)
    assert 4.906713927148187e-198 in result.interval and result.interval.high < 1.1 * result.value


def test_compare_takes_sums():
    results = mc.compare(math.exp, U, [mc.Antithetic() + mc.Importance(TILT)], n=400, rng=1)
    assert [result.method for result in results] == ["Plain", "Antithetic + Importance"]


def test_the_asian_call_gains_from_points_and_control_together():
    asian = examples.asian
    assert asian.geometric_price() == near(5.9402002216, 1e-10)
    method = mc.Sobol() + mc.ControlVariates(asian.geometric, 5.9402002216)
    options = {"method": method, "n": 16_384}
    results = [mc.estimate(asian.arithmetic, asian.PATH, rng=seed, **options) for seed in range(9)]
    assert statistics.median(result.variance_reduction for result in results) > 15_000
    assert mean([result.value for result in results]) == near(6.15604, abs=6e-4)  # 4.4 errors


@quiet
@pytest.mark.parametrize("cell", SAMPLE)
def test_a_sample_of_the_study_covers(cell):
    """It covers, and its errors are not too large: the squared misses sum to a chi-square."""
    results = combinations.results(cell, range(20))
    truth = CELLS[cell][0].truth
    covered = sum(truth in result.interval for result in results)
    squares = sum(((result.value - truth) / result.stderr) ** 2 for result in results)
    assert mc.Binomial(20, 0.95).cdf(covered) > FALSE_ALARM
    assert mc.ChiSquared(20).cdf(squares) > FALSE_ALARM


@quiet
@pytest.mark.parametrize("cell", SAMPLE)
def test_a_sample_of_the_study_takes_an_executor_a_checkpoint_and_a_tolerance(cell, tmp_path):
    problem, method = CELLS[cell]
    options = {"method": method, "rng": 1, "block_size": 256}
    expected, callers = problem.ask(n=1024, **options), []

    def stop(done, total):
        if done >= total / 2:
            raise KeyboardInterrupt

    def noting(f):
        return lambda *point: callers.append(get_ident()) or f(*point)

    with pytest.raises(KeyboardInterrupt):
        problem.ask(n=1024, checkpoint=tmp_path / "run", progress=stop, **options)
    with ThreadPoolExecutor(2) as pool:
        resumed = problem.ask(noting, n=1024, checkpoint=tmp_path / "run", executor=pool, **options)
    assert resumed == expected and 0 < sum(x != get_ident() for x in callers) < 1000

    tolerance = (expected.interval.high - expected.interval.low) / 4
    low, high = problem.ask(abs_tol=tolerance, **options).interval
    assert (high - low) / 2 <= tolerance and abs(low - problem.truth) < 6 * tolerance


# Quantiles and shortfalls


@pytest.mark.parametrize("points", POINTS, ids=repr)
@pytest.mark.parametrize("sign", [1, -1])
def test_a_far_quantile_under_importance(points, sign):
    options = {"method": points + mc.Importance(mc.Normal(3.2 * sign)), "n": 8192, "rng": 1}
    result = mc.quantile(identity, Z, q=0.5 + 0.499 * sign, **options)
    assert agrees(result, 3.090232306 * sign) and result.variance_reduction > 100


@pytest.mark.parametrize("points", POINTS, ids=repr)
def test_a_far_shortfall_under_importance(points):
    options = {"method": points + mc.Importance(mc.Normal(3.2)), "n": 8192, "rng": 1}
    result = mc.expected_shortfall(identity, Z, q=0.999, **options)
    assert agrees(result, 3.367090077) and result.details["quantile"] == near(3.0902, 0.01)


@quiet
@given(seeds, st.sampled_from([0.1, 0.5, 0.75, 0.93]), st.sampled_from([0, 2, 9]))
def test_a_shortfall_is_the_mean_of_the_samples_quantiles_past_q(seed, q, digits):
    f = Recorder(lambda z: round(z, digits))
    result = mc.expected_shortfall(f, Z, q=q, n=50, rng=seed, block_size=7)
    each_a_hundredth = sorted(2 * [round(z, digits) for z in f.points])
    assert result.value == near(mean(each_a_hundredth[round(100 * q) :]), abs=1e-12)


@quiet
def test_a_shortfall_allows_for_its_quantile_and_a_conditional_mean_does_not():
    truth, runs, covered, naive = 1 + math.log(10), 500, 0, 0
    for seed in range(runs):
        result = mc.expected_shortfall(identity, mc.Exponential(), q=0.9, n=1000, rng=seed)
        tail = sorted(mc.Exponential().sample(1000, seed))[900:]
        covered += truth in result.interval
        naive += abs(mean(tail) - truth) < 1.984 * statistics.stdev(tail) / 10
    law = mc.Binomial(runs, 0.95)
    assert min(law.cdf(covered), law.sf(covered - 1)) > FALSE_ALARM > law.cdf(naive)


@quiet
@pytest.mark.parametrize("n, bounded", [(2, False), (50, False), (1000, True)])
def test_a_shortfall_with_few_draws_in_the_tail_warns(n, bounded):
    result = mc.expected_shortfall(identity, Z, q=0.99, n=n, rng=1)
    assert "few-effective-draws" in codes(result) and (result.interval.high < INF) == bounded


@pytest.mark.parametrize(
    "method", [mc.Sobol(), mc.Importance(mc.Poisson(4)), mc.SelfNormalized(mc.Poisson(4))], ids=repr
)
@pytest.mark.parametrize("f, q, truth", [(float, 0.5, 3), (float, 0.88, 5), (bool, 0.9, 1)])
def test_a_quantile_among_ties_is_one_of_them(method, f, q, truth):
    result = mc.quantile(f, mc.Poisson(3), q=q, method=method, n=8192, rng=1)
    assert (result.value, *result.interval) == (truth, truth, truth)


@quiet
def test_a_quantile_that_the_draws_do_not_reach_says_so():
    for method in mc.Sobol(), mc.Importance(mc.Normal(0, 0.3)):
        result = mc.quantile(identity, Z, q=0.99999, method=method, n=1024, rng=1)
        assert result.interval.high == INF and "unbounded-interval" in codes(result)


# Differences


@quiet
@given(seeds)
def test_a_difference_is_the_mean_of_the_gaps_and_gains_over_separate_runs(seed):
    result = mc.difference(math.sin, math.tanh, U, n=60, rng=seed)
    fs, gs = (list(map(h, U.sample(60, seed))) for h in (math.sin, math.tanh))
    gaps = [f - g for f, g in zip(fs, gs)]
    assert figures(result) == near(figures(mc.summarize(gaps)))
    separate = statistics.variance(fs) + statistics.variance(gs)
    assert result.variance_reduction == near(separate / statistics.variance(gaps), 1e-9)


def test_functions_of_rng_stay_in_step_when_they_draw_unequal_amounts():
    def draws(count, seen):
        return lambda rng: seen.append([rng.random() for _ in range(count)]) or sum(seen[-1])

    fs, gs = [], []
    result = mc.difference(draws(3, fs), draws(2, gs), n=500, rng=1, block_size=64)
    assert [f[:2] for f in fs] == gs and len({f[0] for f in fs}) == 500 and agrees(result, 0.5)


# Data sets as inputs


@pytest.mark.parametrize("points", POINTS, ids=repr)
def test_a_sample_is_drawn_by_every_method(points):
    wider = mc.Sample(mc.Normal(0, 1.2), 2)
    for method in points, points + mc.Importance(wider), points + mc.SelfNormalized(wider):
        result = mc.estimate(max, mc.Sample(Z, 2), method=method, n=4096, rng=1)
        assert agrees(result, 1 / math.sqrt(math.pi))
    nested = mc.Sample(mc.Sample(U, 2), 2)
    result = mc.estimate(lambda rows: max(map(max, rows)), nested, method=points, n=4096, rng=1)
    assert agrees(result, 0.8)


def test_even_points_on_a_list_of_labels_that_have_no_order():
    law = mc.Sample(mc.Categorical([None, "a"], [1, 1]), 1)
    assert mc.probability(lambda v: v[0] is None, law, method=mc.Sobol(), n=256, rng=1).value == 0.5
