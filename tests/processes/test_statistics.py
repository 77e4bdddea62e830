"""Closed forms, each at a false-alarm rate of 1e-6."""

import pytest

import mcref as mc
from mcref import processes
from mcref.testing import assert_distribution, assert_mean, assert_probability

RATES = (0.5, 1, 2, 1.5)


def test_the_fair_game():
    assert_probability(
        lambda rng: processes.gamblers_ruin(10, 20, rng=rng)[-1] == 0, expected=0.5, n=4000
    )
    assert_mean(lambda rng: len(processes.gamblers_ruin(10, 20, rng=rng)) - 1, expected=100, n=4000)


def test_an_unfair_game():
    wins = (1 - 1.5**3) / (1 - 1.5**6)
    assert_probability(
        lambda rng: processes.gamblers_ruin(3, 6, 0.4, rng)[-1] == 6, expected=wins, n=8000
    )


def test_a_walk_ends_on_a_binomial():
    assert_distribution(
        lambda rng: processes.random_walk(9, rng=rng)[-1],
        mc.Affine(mc.Binomial(9, 0.5), -9, 2),
        n=5000,
    )


def test_two_steps_of_a_chain():
    chain = processes.MarkovChain([[0.9, 0.1], [0.5, 0.5]])
    assert_probability(lambda rng: chain.path(0, 2, rng)[-1] == 1, expected=0.14, n=10_000)


@pytest.mark.parametrize("method", ["gaps", "uniforms"])
def test_poisson_counts(method):
    def in_a_window(rng):
        return sum(t > 1 for t in processes.poisson_process(2, 3, method, rng))

    assert_distribution(in_a_window, mc.Poisson(4), n=5000)


@pytest.mark.parametrize("quarter, rate", list(enumerate(RATES)))
def test_thinning(quarter, rate):
    def events(rng):
        times = processes.thinned_poisson_process(lambda t: RATES[int(t / 30)], 2, 120, rng)
        return sum(int(t / 30) == quarter for t in times)

    assert_mean(events, expected=30 * rate, n=200)
