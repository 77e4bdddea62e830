import math
import statistics

import pytest

import mcref as mc
from mcref import inference
from tests.support import Recorder, codes, mean, near, never, quiet

Z = mc.Normal()


def gap(x, y):
    return sum(x) / len(x) - sum(y) / len(y)


def test_ties_broken_by_rounding():
    result = inference.permutation_test(
        gap, (0.1, 0.2, 0.3), (0.3, 0.2, 0.1), alternative="greater"
    )
    assert result.pvalue == 0.7


def test_small_real_differences_are_not_ties():
    x, y = ([10**14 + k for k in ks] for ks in ((4, 5, 6), (1, 2, 3)))
    assert (
        inference.permutation_test(lambda a, b: sum(a), x, y, alternative="greater").pvalue == 0.05
    )
    tiny = inference.monte_carlo_test(math.prod, [1e-2] * 30, mc.Uniform(), 99, "less", rng=1)
    assert tiny.pvalue == 0.01


def test_a_p_value_is_never_0_nor_above_1():
    assert inference.permutation_test(gap, range(20), range(50, 70), n=99, rng=1).pvalue == 0.02
    assert inference.monte_carlo_test(len, "abc", mc.Categorical("abc", [1, 1, 1]), 9).pvalue == 1


def test_the_null_may_be_a_function_or_a_sample():
    expected = inference.monte_carlo_test(mean, [1, 2], Z, 99, rng=1)
    for null in (lambda rng: Z.sample(2, rng), mc.Sample(Z, 2)):
        assert inference.monte_carlo_test(mean, iter([1, 2]), null, 99, rng=1) == expected


@quiet
@pytest.mark.parametrize("method", ["bca", "percentile", "basic"])
def test_a_bootstrap_with_nothing_to_vary(method):
    result = inference.bootstrap(mean, [0.25] * 35, n=99, method=method)
    assert (result.value, *result.interval, result.stderr) == (0.25, 0.25, 0.25, 0)
    assert codes(result) == {"constant-output"}


@quiet
def test_resamples_that_all_fall_on_one_side_are_named_as_the_cause():
    distinct = inference.bootstrap(lambda x: len(set(x)), range(25), n=199, rng=1)
    largest = inference.parametric_bootstrap(max, [1, 2, 5], lambda x: mc.Uniform(0, 5), 199, rng=1)
    for result in (distinct, largest):
        assert codes(result) == {"few-effective-draws", "unreliable-bootstrap"}
        assert result.warnings[0].message.startswith("100% of the resamples fell on one side")


@quiet
def test_awkward_bootstraps_give_numbers():
    assert inference.bootstrap(statistics.stdev, [1, 2], n=99, rng=1).value == near(0.5**0.5)
    assert inference.bootstrap(lambda x: len(set(x)), range(30), n=99, rng=1).interval.high < 30
    assert "few-effective-draws" in codes(inference.bootstrap(mean, range(9), n=20, rng=1))
    assert inference.bootstrap(lambda x: x.sort() or x[0], [3, 1, 2], n=99, rng=1).value == 1


@quiet
def test_the_jackknife_of_a_large_sample_is_grouped():
    statistic = Recorder(lambda x: float(x[0]) + len(x))
    inference.bootstrap(statistic, range(2500), n=50, rng=1)
    assert len(statistic.points) == 1 + 50 + 1000


@quiet
def test_a_heavy_tail_matters_to_a_mean_and_not_to_a_median():
    data, options = mc.Pareto(1.1).sample(2000, rng=1), {"n": 99, "method": "basic", "rng": 1}
    assert "heavy-tail" in codes(inference.bootstrap(mean, data, **options))
    assert not inference.bootstrap(statistics.median, data, **options).warnings


@quiet
def test_a_study_warns_of_each_figure_apart():
    result = inference.study(float, mc.StudentT(2.3), 0, 20_000, rng=1)
    assert "heavy-tail" in codes(result.sd) & codes(result.mse)
    coin = inference.study(float, mc.Bernoulli(0.5), 0.5, 1000, rng=1)
    assert codes(coin.mse) == {"constant-output"} and not coin.sd.warnings


def test_coverage_takes_any_kind_of_interval():
    def as_estimate(data):
        return mc.Estimate(0, 1, mc.Interval(*sorted(data)), 2, "Plain")

    results = {inference.coverage(f, mc.Sample(Z, 2), 0, 99, rng=1) for f in (sorted, as_estimate)}
    assert len(results) == 1


def test_count_five():
    narrow = [-1, 1] * 5
    assert inference.count_five(narrow, [98, 102, 98, 102, 104, 98.5, 99.5, 99.5, 99.5, 99])
    assert not inference.count_five([-2, 2, -2, 2, 0, 0, 0, 0, 0, 0], narrow)
    assert inference.count_five([-2, 2] * 3, narrow) and not inference.count_five(
        [0.1, 0.3] * 5, [0.7, 0.9] * 5
    )


@pytest.mark.parametrize(
    "call, error, message",
    [
        (lambda: inference.bootstrap(never), ValueError, "samples"),
        (lambda: inference.bootstrap(never, [1]), ValueError, "at least 2"),
        (lambda: inference.bootstrap(never, [1, math.nan]), ValueError, r"samples\[0\]\[1\]"),
        (lambda: inference.bootstrap(never, [1, 2], method="t"), ValueError, "'bca'"),
        (
            lambda: inference.bootstrap(never, [1, 2], [1, 2, 3], paired=True),
            ValueError,
            "one length",
        ),
        (lambda: inference.bootstrap(never, [1, 2], rel_tol=0.1), ValueError, "cannot use rel_tol"),
        (lambda: inference.parametric_bootstrap(never, [1], len), TypeError, "what fit returns"),
        (
            lambda: inference.permutation_test(never, [1], [2], alternative="up"),
            ValueError,
            "'greater'",
        ),
        (
            lambda: inference.permutation_test(lambda x, y: math.nan, [1], [2]),
            mc.SimulationError,
            "on the data",
        ),
        (
            lambda: inference.monte_carlo_test(
                lambda x: math.nan if x[0] < 0 else 1, [1], Z, rng=5
            ),
            mc.SimulationError,
            r"simulated data set, \[-.*seed 5",
        ),
        (
            lambda: inference.monte_carlo_test(never, [1], mc.Sample(Z, 2)),
            ValueError,
            "data sets of 1",
        ),
        (
            lambda: inference.coverage(lambda z: (1, math.nan), Z, 0, 9),
            mc.SimulationError,
            "make_interval",
        ),
        (lambda: inference.coverage(lambda z: (2, 1), Z, 0, 9), mc.SimulationError, "rising order"),
        (lambda: inference.study(lambda z: z * 1e-200, Z, 0, 9), mc.SimulationError, "too small"),
        (
            lambda: inference.study(lambda z: z * 1e200, Z, 0, 9),
            mc.SimulationError,
            "squared error",
        ),
        (
            lambda: inference.power_curve(never, never, [1], 9, checkpoint="x"),
            ValueError,
            "checkpoint",
        ),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()
