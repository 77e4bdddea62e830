"""Coverage of the approximate intervals, on samples of 20.

Statistical checks are at the false-alarm rate of tests/support.py.
"""

import math

import pytest

import mcref as mc
from mcref import inference, intervals
from mcref.testing import assert_coverage
from tests.support import FALSE_ALARM, SIGMAS, agrees, binomial_mass

NORMAL = mc.Sample(mc.Normal(0, 2), 20)


def t_interval(data):
    stats = mc.RunningStats(data)
    return intervals.student_t(stats.mean, stats.stderr, stats.n - 1)


def variance_bound(data):
    return intervals.variance(data, side="upper")


def test_t_covers_as_promised():
    assert agrees(inference.coverage(t_interval, NORMAL, 0, 3000, rng=1), 0.95)


def test_a_normal_interval_on_three_values_does_not():
    def too_narrow(data):
        return intervals.normal(sum(data) / 3, mc.RunningStats(data).stderr)

    with pytest.raises(AssertionError, match="coverage"):
        three = mc.Sample(mc.Normal(), 3)
        assert_coverage(too_narrow, three, truth=0, at_least=0.95, n=1000, false_alarm=FALSE_ALARM)


def test_the_variance_bound_needs_normal_data():
    assert agrees(inference.coverage(variance_bound, NORMAL, 4, 2000, rng=1), 0.95)
    skewed = inference.coverage(variance_bound, mc.Sample(mc.ChiSquared(2), 20), 4, 2000, rng=1)
    assert abs(skewed.value - 0.783) < SIGMAS * math.hypot(skewed.stderr, 0.001)


def test_the_quantile_interval_covers_with_ties():
    counts = mc.Sample(mc.Poisson(3), 20)
    assert_coverage(lambda x: intervals.quantile(x, 0.5), counts, truth=3, at_least=0.95, n=1000)


@pytest.mark.parametrize(
    "make, low, high",
    [
        (intervals.wald, 0.8, 0.9),
        (intervals.wilson, 0.94, 0.96),
        (intervals.agresti_coull, 0.95, 0.97),
    ],
)
def test_mean_coverage_of_proportions_is_as_published(make, low, high):
    """Brown, Cai and DasGupta (2001). Exact sums, so there is no false alarm."""
    made, grid = [make(k, 20) for k in range(21)], [(i + 0.5) / 64 for i in range(64)]
    covered = sum(binomial_mass(k, 20, p) for p in grid for k in range(21) if p in made[k])
    assert low < covered / 64 < high
