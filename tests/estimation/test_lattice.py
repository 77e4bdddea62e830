"""What is Lattice's own. The tests that every method shares take it from cases.py."""

import math
import random

import pytest
from hypothesis import given, settings, strategies as st

import mcref as mc
from mcref.cli import main
from tests.estimation.cases import U, Z
from tests.support import FALSE_ALARM, SIGMAS, Recorder, codes, near, never, quiet, seeds
from tests.tools import lattice_study as study

pytestmark = quiet


@given(seeds, st.sampled_from([1, 40, 64]))
@settings(max_examples=10)
def test_the_points_depend_on_the_seed_alone(seed, block_size):
    few, many = Recorder(max), Recorder(max)
    mc.estimate(few, [U, Z], method=mc.Lattice(3), n=24, rng=seed, block_size=block_size)
    mc.estimate(many, [U, Z], method=mc.Lattice(3), n=96, rng=seed)
    assert set(few.points) == {many.points[32 * r + i] for r in range(3) for i in range(8)}


def test_a_wave_that_is_not_in_line_with_the_lattice_is_averaged_exactly():
    def wave(x, y):
        return 1 + math.cos(math.pi * x) * math.cos(3 * math.pi * y)

    assert mc.estimate(wave, [U, U], method=mc.Lattice(), n=4096, rng=1).value == near(1)


def test_the_error_in_one_dimension_is_that_of_euler_and_maclaurin():
    """A replicate of m points errs by (f'(1) - f'(0)) * 2 * B2(shift) / m^2, and Var B2 = 1 / 180.

    B2's kurtosis is 15 / 7, so the log of a sample's sd has the variance 2 / 7 over its size.
    """
    result = mc.estimate(math.exp, U, method=mc.Lattice(400), n=400 * 32, rng=1)
    expected = (math.e - 1) * 2 / 32**2 / math.sqrt(180 * 400)
    assert abs(math.log(result.stderr / expected)) < SIGMAS * math.sqrt(2 / 7 / 400)


@pytest.mark.parametrize("family", study.DIFFICULTIES)
def test_genz_integrals_come_out(family):
    f, inputs, exact = study.genz(family, 5, random.Random(1))
    options = {"n": 4096, "rng": 1, "confidence": 1 - FALSE_ALARM}
    assert exact in mc.estimate(f, inputs, method=mc.Lattice(), **options).interval


def test_a_run_to_a_tolerance_doubles_and_equals_a_run_of_that_size():
    result = mc.estimate(math.exp, U, method=mc.Lattice(), abs_tol=3e-7, rng=1)
    assert result.n > 4096 and not codes(result)
    assert result == mc.estimate(math.exp, U, method=mc.Lattice(), n=result.n, rng=1)


@pytest.mark.parametrize(
    "inputs, n, message",
    [
        ([U] * 1025, 16, "inputs to Lattice must be at most 1,024, got 1025"),
        (U, 2**24 + 1, "n, for Lattice, must be at most 16,777,216"),
    ],
)
def test_refusals(inputs, n, message):
    with pytest.raises(ValueError, match=message):
        mc.estimate(never, inputs, method=mc.Lattice(), n=n)


def test_the_command_line_knows_it(capsys):
    assert main(["integrate", "exp(x)", "x=0:1", "--method", "lattice", "-n", "1024"]) == 0
    assert "Lattice, n = 1,024" in capsys.readouterr().out
