import math

import pytest

import mcref as mc
from mcref import transforms as tr
from mcref.transforms import rejection, sobol
from tests.support import INF, TOP, Scripted, near


def test_sobol_points_are_those_of_joe_and_kuo():
    """Point 682 in Gray-code order, from scipy.stats.qmc.Sobol(1024, scramble=False)."""
    point = tr.sobol_points(1024, 1024, scramble=False)[682 ^ 682 >> 1]
    assert [int(point[axis] * 1024) for axis in (0, 1, 2, 3, 6, 19, 99, 1023)] == [
        1023,
        261,
        749,
        451,
        753,
        429,
        737,
        153,
    ]


def test_late_direction_numbers():
    """Direction number 30 of some coordinates, from SciPy."""
    assert [sobol.direction_numbers(axis)[29] >> 22 for axis in (1, 2, 7, 500, 1023)] == [
        858993459,
        385885991,
        903271033,
        70044673,
        1032277711,
    ]


def test_numeric_inverse_on_jumps_and_flats():
    def cdf(x):
        return 0.25 if x < 1 else 0.75 if x < 3 else 1.0

    found = [tr.numeric_inverse(cdf, u, (0, 5)) for u in (0, 0.25, 0.3, 0.75, 0.8, 1)]
    assert found == [0, 0, 1, 1, 3, 3]


def test_box_muller_by_hand():
    assert tr.box_muller(1 - math.exp(-2), 1 / 6) == near((1, math.sqrt(3)))
    assert tr.box_muller(0, 0.3) == (0, 0)


def test_the_inverse_transform_never_sees_zero():
    assert tr.inverse_transforms(math.log2, 2, Scripted(0.0, 0.5)) == [-54, -1]


def test_a_bound_that_is_too_low_is_reported_with_the_point_and_the_ratio():
    with pytest.raises(mc.SimulationError, match=r"1\.8 at 0\.9, above the bound 1\.5") as caught:
        tr.accept_reject(lambda rng: rng.random(), lambda x: 2 * x, 1.5, Scripted(0.9))
    assert caught.value.input == 0.9
    with pytest.raises(mc.SimulationError, match="no density"):
        tr.accept_reject(lambda rng: 1, lambda x: math.nan, 1.5, 1)


def test_a_target_that_is_never_hit(monkeypatch):
    monkeypatch.setattr(rejection, "MOST_PROPOSALS", 1000)
    with pytest.raises(mc.SimulationError, match="none of 1,000 proposals"):
        tr.accept_reject(lambda rng: 1, lambda x: 0.0, 1, Scripted(0.0))


def test_stuck_generators():
    with pytest.raises(mc.SimulationError, match="gamma sampler"):
        tr.gammas(1.5, 1, Scripted(TOP, 0.5))
    with pytest.raises(mc.SimulationError, match="gamma sampler"):
        tr.gammas(0.5, 1, Scripted(TOP))
    with pytest.raises(mc.SimulationError, match="Poisson or binomial"):
        tr.poissons(50, 1, Scripted(0.0))
    assert tr.binomials(5, 0.5, 1, Scripted(TOP)) == [5]


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: tr.box_muller(1, 0.5), "below 1"),
        (lambda: tr.box_muller(0.5, 1), "below 1"),
        (lambda: tr.box_muller(-0.1, 0.5), "at least 0"),
        (lambda: tr.discrete_inverse([0.2, 0.4], 0.5), "rise to 1"),
        (lambda: tr.numeric_inverse(lambda x: 0.1, 0.5), "never crosses"),
        (lambda: tr.numeric_inverse(lambda x: 0.9, 0.5), "never crosses"),
        (lambda: tr.numeric_inverse(lambda x: 1.1, 0.5), "between 0 and 1"),
        (lambda: tr.numeric_inverse(lambda x: -0.1, 0.5), "between 0 and 1"),
        (lambda: tr.numeric_inverse(abs, 0.5, (1, 0)), "below high"),
        (lambda: tr.sobol_points(12, 2), r"power of two, got 12 \(try 16\)"),
        (lambda: tr.sobol_points(4, 1025), "at most 1,024"),
        (lambda: tr.sobol_points(4, 0), "dimension"),
        (lambda: tr.stratified_points(10, 10), "strata \\*\\* dimension"),
        (lambda: tr.latin_hypercube_points(0, 1), "n must"),
        (lambda: tr.sample_without_replacement("abc", 4), "at most 3"),
        (lambda: tr.poissons(1e19, 1), "rate"),
        (lambda: tr.poissons(-0.5, 1), "rate"),
        (lambda: tr.gammas(INF, 1), "shape"),
        (lambda: tr.chi_squares(1e-100, 1), "df"),
        (lambda: tr.AliasTable([0, 0]), "all be zero"),
        (lambda: tr.uniforms(-1), "at least 0"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_uniform_equal_to_a_cumulative_mass_belongs_to_the_next_count():
    assert tr.binomials(1, 0.5, 1, Scripted(0.5)) == [1]


def test_a_large_range_takes_several_uniforms():
    assert mc.DiscreteUniform(0, 2**30 - 1).draw(Scripted(0.0, 0.5, 0.0)) == 2**5


def test_a_scramble_is_seeded_by_64_bits_of_the_generator():
    assert sobol.scramble_seed(Scripted(TOP)) == 2**64 - 1


def test_sobol_points_in_one_dimension():
    assert sorted(int(8 * x) for (x,) in tr.sobol_points(8, 1, rng=1)) == list(range(8))


def test_transformed_rejection_reaches_both_ends_of_the_support():
    """A second uniform next to 1 accepts whatever count the first one proposes."""
    scripts = [Scripted(i / 2000, TOP, 0.5, 0.5) for i in range(1, 2000)]
    assert {mc.Binomial(21, 0.5).draw(rng) for rng in scripts} == set(range(22))
