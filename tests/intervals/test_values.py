import inspect
import math
import pickle

import pytest

import mcref as mc
from mcref import intervals
from tests.support import INF, near


@pytest.mark.parametrize(
    "make, k, n, expected",
    [
        (intervals.wald, 650, 10_000, (0.0586499146389, 0.0713500853611)),
        (intervals.clopper_pearson, 650, 10_000, (0.0588083637977425, 0.0716098558195304)),
        (intervals.agresti_coull, 650, 10_000, (0.0589273597237, 0.0716494935444)),
        (intervals.wilson, 650, 10_000, (0.0589338977393, 0.0716429555288)),
        (intervals.clopper_pearson, 17, 10_000, (0.000825383531340458, 0.003076935970789162)),
        (intervals.clopper_pearson, 0, 1000, (0, 0.005284306039497)),
    ],
)
def test_proportions_at_99_percent(make, k, n, expected):
    assert tuple(make(k, n, confidence=0.99)) == near(expected, 2e-12)


def test_an_upper_bound_from_no_hits():
    assert intervals.clopper_pearson(0, 1000, 0.99, "upper").high == near(0.004594582648473)


@pytest.mark.parametrize("n", [1, 7, 10**6, 10**12])
@pytest.mark.parametrize("confidence", [0.01, 0.95, 1 - 1e-9])
def test_clopper_pearson_where_it_has_a_closed_form(n, confidence):
    log_root = math.log((1 - confidence) / 2) / n
    assert intervals.clopper_pearson(0, n, confidence).high == near(-math.expm1(log_root))
    assert intervals.clopper_pearson(n, n, confidence).low == near(math.exp(log_root))
    one_hit = -math.expm1(math.log1p(-(1 - confidence) / 2) / n)
    assert intervals.clopper_pearson(1, n, confidence).low == near(one_hit)


def test_clopper_pearson_meets_wilson_for_huge_counts():
    for confidence in (0.5, 1 - 1e-9):
        found = intervals.clopper_pearson(3 * 10**11, 10**12, confidence)
        assert tuple(found) == near(tuple(intervals.wilson(3 * 10**11, 10**12, confidence)), 2e-11)


@pytest.mark.parametrize(
    "n, q, ranks",
    [(10_000, 0.99, (9873, 9926)), (10_000, 0.05, (445, 558)), (10**6, 0.99, (989743, 990256))],
)
def test_quantile_ranks_at_99_percent(n, q, ranks):
    assert intervals.quantile_ranks(n, q, confidence=0.99) == ranks


def test_59_draws_are_the_fewest_for_a_95_95_bound():
    assert intervals.quantile(range(58), 0.95, side="upper").high == INF
    assert tuple(intervals.quantile(range(59), 0.95, side="upper")) == (-INF, 58)


def test_means_and_variances_against_printed_tables():
    assert tuple(intervals.normal(1, 2)) == near(
        (1 - 2 * 1.959963984540054, 1 + 2 * 1.959963984540054)
    )
    assert intervals.student_t(0, 1, 9, 0.99).high == near(3.249835541592126)
    assert tuple(intervals.student_t(3, 0, 1e-90)) == (3, 3)
    assert tuple(intervals.chebyshev(3, 2, 100, 0.96)) == near((2, 4))
    assert tuple(intervals.chebyshev(1, 2, 100, 0.9, "upper")) == near((-INF, 1.6))
    assert tuple(intervals.hoeffding(0.5, 50, 0, 1, 1 - 2 / math.e**4)) == near((0.3, 0.7))
    assert tuple(intervals.variance([1, 2, 3, 4, 5])) == near(
        (10 / 11.1432868, 10 / 0.48441856), 1e-7
    )


def test_planning():
    assert intervals.samples_for_bounded(0, 1, 0.01, confidence=0.99) == 105_967
    assert intervals.samples_for_bounded(0, 1, 0.02) == 18_445  # 2 log(40) / 0.02^2
    assert intervals.samples_for_width(1, 0.01, "chebyshev", confidence=0.99) == 4_000_000
    assert intervals.samples_for_width(1, 0.1, "chebyshev", confidence=0.9) == 4000
    assert intervals.samples_for_rmse(math.sqrt(0.4871009838), 1e-4) == 48_710_099
    assert [intervals.samples_for_rmse(sd, 0.1) for sd in (0, 1, 0.7, 2.1)] == [1, 100, 49, 441]
    assert intervals.samples_for_probability(0.5, 0.1) == 385


def test_an_interval_is_a_value():
    interval = mc.Interval(1, 2, 0.9)
    assert [x in interval for x in (0.9, 1, 2, 2.1, math.nan)] == [False, True, True, False, False]
    assert (interval[0], interval[1]) == (1, 2)
    assert pickle.loads(pickle.dumps(interval)) == interval != mc.Interval(1, 2)
    assert repr(interval) == "Interval(low=1.0, high=2.0, confidence=0.9)"


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: intervals.wilson(1, 2, 95), r"between 0 and 1, got 95 \(did you mean 0.95\?\)"),
        (lambda: intervals.wilson(1, 2, 1), "strictly"),
        (lambda: intervals.wilson(1, 2, math.nan), "confidence"),
        (lambda: intervals.wilson(1, 2, side="left"), "'lower'"),
        (lambda: intervals.wald(3, 2), "k must be at most 2"),
        (lambda: intervals.wald(0, 0), "n must be at least 1"),
        (lambda: intervals.normal(0, -1), "stderr"),
        (lambda: intervals.student_t(0, 1, 0), "df"),
        (lambda: intervals.hoeffding(2, 10, 0, 1), "mean must be between"),
        (lambda: intervals.variance([1]), "at least 2"),
        (lambda: intervals.quantile_ranks(10, 1), "q must"),
        (lambda: intervals.samples_for_width(1, 1, "t"), "bound"),
        (lambda: intervals.samples_for_rmse(1e300, 1e-300), "more than 1e308"),
        (lambda: mc.Interval(2, 1), "below high"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_confidence_is_95_percent_unless_it_is_given():
    public = [getattr(intervals, name) for name in intervals.__all__]
    taken = [inspect.signature(function).parameters.get("confidence") for function in public]
    assert {one.default for one in taken if one} - {inspect.Parameter.empty} == {0.95}
