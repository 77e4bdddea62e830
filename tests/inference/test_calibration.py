"""A small sample of the calibration study. Each check fails by chance at most at FALSE_ALARM."""

import pytest

import mcref as mc
from tests.support import FALSE_ALARM
from tests.tools.inference_coverage import LEVEL, SOUND_TESTS, measure, rejections


def at_most(count, runs, rate):
    return mc.Binomial(runs, rate).sf(count - 1) > FALSE_ALARM


@pytest.mark.parametrize(
    "name, runs",
    [
        ("Normal, 100 independent", 300),
        ("AR(1), 0.95, `dependent`", 15),
        ("0.9 quantile of AR(1), 0.95, `dependent`", 15),
        ("mean of 30 Poisson(1)", 20),
        ("median of 31 Normal", 20),
        ("mean of 30 clusters of 5, Exponential effects", 20),
    ],
)
def test_a_sound_problem_covers_and_does_not_warn(name, runs):
    row = measure(name, runs)
    assert at_most(runs - row.covered, runs, 0.08) and at_most(row.warned, runs, 0.01)


@pytest.mark.parametrize(
    "name, runs",
    [
        ("AR(1), 0.3, 500 as independent", 50),
        ("AR(1), 0.99, only 1,000, `dependent`", 30),
        ("maximum of 30 Uniform", 15),
        ("mean of 5 Normal", 15),
    ],
)
def test_a_broken_problem_warns(name, runs):
    assert at_most(runs - measure(name, runs).warned, runs, 0.05)


@pytest.mark.parametrize("name", SOUND_TESTS)
def test_a_test_keeps_its_level(name):
    rejected, refused = rejections(name, 30)
    assert at_most(rejected, 30, LEVEL) and not refused
