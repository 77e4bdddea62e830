"""The diagnostics of chains against ArviZ's. They are skipped where it is missing."""

import math

import pytest

from mcref.mcmc import Chains
from tests.support import near, quiet
from tests.tools.chain_coverage import autoregressions

pytestmark = [quiet, pytest.mark.filterwarnings("ignore::FutureWarning")]


def changed(f, phi=0.5, **shape):
    return [[f(c, x) for x in chain] for c, chain in enumerate(autoregressions(phi, 1, **shape))]


CASES = {
    "independent": lambda: autoregressions(0, 1, n=500),
    "alternating": lambda: autoregressions(-0.6, 1, n=500),
    "long": lambda: autoregressions(0.9, 1, chains=2, n=9000),
    "slow": lambda: autoregressions(0.999, 1, n=1000),
    "short and odd": lambda: autoregressions(0.7, 1, n=51),
    "one astray": lambda: changed(lambda c, x: x + 3 * (c == 0), n=500),
    "one wide": lambda: changed(lambda c, x: x * (5 if c else 1), n=500),
    "heavy": lambda: changed(lambda c, x: math.sinh(5 * x), n=500),
    "ties": lambda: changed(lambda c, x: round(x), n=500),
}


@pytest.mark.parametrize("name", CASES)
def test_rhat_and_both_sizes(name):
    az, np = pytest.importorskip("arviz"), pytest.importorskip("numpy")
    draws = np.array(CASES[name]())
    theirs = [az.rhat(draws), az.ess(draws, method="bulk"), az.ess(draws, method="tail")]
    row = Chains(draws).summary()[0]
    assert [row.rhat, row.ess_bulk, row.ess_tail] == near(theirs, 0.02)
