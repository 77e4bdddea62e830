"""Chains that mislead. docs/studies.md has the rate at which each kind is caught."""

import pytest

import mcref as mc
from mcref.mcmc import Chains
from tests.support import codes, quiet, said
from tests.tools.chain_coverage import BROKEN, SOUND, autoregressions, measure, seen_by_some

pytestmark = quiet


def complaint(chains, f=None):
    return said(chains.estimate(f), "not-converged")


@pytest.mark.parametrize("phi, chains, n", [(0.95, 4, 1000), (0.3, 4, 1000), (0.9, 100, 50)])
def test_chains_laid_out_by_step_are_called_transposed(phi, chains, n):
    assert "transposed" in complaint(Chains(zip(*autoregressions(phi, 1, chains, n))))


def test_transposed_chains_that_each_sit_in_their_own_mode():
    columns = [mc.Normal(c % 2).sample(1000, c) for c in range(8)]
    assert "transposed" in complaint(Chains(zip(*columns)))


def test_a_transposed_array_of_vectors():
    draws = pytest.importorskip("numpy").array([autoregressions(0.9, s, n=500) for s in (1, 2)])
    assert "transposed" in complaint(Chains(draws.T), lambda x: x[1])


def test_rows_too_short_to_be_chains_get_the_same_hint():
    with pytest.raises(ValueError, match=r"1,000 chains of 2\. They may be transposed"):
        Chains([[0, 1]] * 1000)


def test_a_rate_for_each_row_settles_the_layout():
    rows = list(zip(*autoregressions(0.95, 1, n=200)))
    assert "transposed" not in complaint(Chains(rows, [0.5] * 200))


@pytest.mark.parametrize("every", [1, 2, 25])
@pytest.mark.parametrize("chains", [2, 4, 16])
def test_an_event_seen_in_one_chain_only(every, chains):
    lucky = [t % every == 0 and t < 40 * every for t in range(1000)]
    assert complaint(Chains([lucky] + [[False] * 1000] * (chains - 1)))
    # The chains themselves move, so only the event gives them away.
    moving = [[(t, c == 0 and hit) for t, hit in enumerate(lucky)] for c in range(chains)]
    assert complaint(Chains(moving), lambda state: state[1])


def test_an_event_that_one_chain_sees_far_more_often():
    chains = [[t % every == 3 for t in range(1000)] for every in (25, 1000, 1000, 1000)]
    assert "means disagree" in complaint(Chains(chains))


def test_an_event_that_two_chains_see():
    assert "not-converged" in codes(seen_by_some(1, seeing=2).estimate())


@pytest.mark.parametrize("name", [name for name in SOUND if name.startswith(("AR", "P(Z > 2.5"))])
def test_sound_chains_are_left_in_peace(name):
    _, warned, _ = measure(name, 5)
    assert warned <= 1  # at a rate of 0.5%, two of five warn on 1 set of seeds in 4,000


@pytest.mark.parametrize(
    "name", ["a far start, no warm-up", "an event with one long visit expected"]
)
def test_the_study_sees_broken_chains(name):
    assert name in BROKEN and measure(name, 2)[1:] == (2, 0)


def test_the_warning_for_a_single_chain_speaks_of_its_halves():
    drifting = mc.Normal().sample(500, rng=1) + mc.Normal(5).sample(500, rng=2)
    assert "the chain's two halves disagree" in complaint(Chains([drifting]))
