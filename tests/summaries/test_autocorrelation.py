"""The effective size of one series. Each tolerance is over four of its standard errors."""

from itertools import accumulate

import pytest

import mcref as mc
from mcref.summaries.autocorrelation import effective_size
from tests.support import near


@pytest.mark.parametrize("phi, n, error", [(-0.5, 4000, 0.5), (0, 4000, 0.3), (0.99, 300_000, 0.5)])
def test_an_autoregression_is_worth_n_times_1_minus_phi_over_1_plus_phi(phi, n, error):
    series = list(accumulate(mc.Normal().sample(n, rng=1), lambda x, z: phi * x + z))
    assert effective_size([series]) == near(n * (1 - phi) / (1 + phi), error)


def test_a_drift_is_worth_next_to_nothing_and_a_constant_is_not_divided_by():
    assert effective_size([list(map(float, range(10_000)))]) < 5
    assert effective_size([[2.5] * 10]) == 10


@pytest.mark.parametrize("scale", [2.0**-1000, 2.0**1020])
def test_the_scale_does_not_matter(scale):
    series = mc.Normal().sample(200, rng=1)
    assert effective_size([[x * scale for x in series]]) == near(effective_size([series]), 1e-9)
