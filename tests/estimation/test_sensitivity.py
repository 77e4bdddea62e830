"""Statistical checks are at the false-alarm rate of tests/support.py."""

import json
import math
import pickle
from concurrent.futures import ProcessPoolExecutor

import pytest

import mcref as mc
from tests.estimation.cases import U, Z
from tests.support import Recorder, Whereabouts, agrees, codes, interrupt_after, near, never, quiet
from tests.tools.simulations import ANGLE, FIRST, TOTAL, ishigami

RUN = {"n": 6000, "rng": 1, "block_size": 256}


def numbers(result):
    return [x for e in (*result.first.values(), *result.total.values()) for x in e.interval]


def test_ishigamis_indices_at_the_default_n():
    result = mc.sensitivity(ishigami, dict.fromkeys("xyz", ANGLE), rng=1)
    assert [e.value for e in result.first.values()] == near(FIRST, abs=0.02)
    assert [e.value for e in result.total.values()] == near(TOTAL, abs=0.02)
    assert [line.split()[0] for line in str(result).splitlines()[:4]] == ["input", "x", "y", "z"]
    assert pickle.loads(pickle.dumps(result)) == result
    assert json.loads(json.dumps(result.to_dict()))["first"]["y"] == result.first["y"].to_dict()


@quiet
@pytest.mark.parametrize(
    "method",
    [
        mc.Plain(),
        mc.Antithetic(),
        mc.Stratified(2),
        mc.LatinHypercube(),
        mc.Importance([mc.Normal(0, 1.3), U]),
        mc.Sobol() + mc.SelfNormalized([mc.Normal(0, 1.3), U]),
    ],
    ids=repr,
)
def test_every_method_at_any_offset_and_scale(method):
    """For z u, the variance is 1/3; z alone gives 1/4 of that 1/3, and u alone none."""

    def run(offset, scale):
        return mc.sensitivity(lambda z, u: (z * u + offset) * scale, [Z, U], method=method, **RUN)

    result = run(0, 1)
    assert all(map(agrees, [*result.first.values(), *result.total.values()], [0.75, 0, 1, 0.25]))
    for other in run(1e9, 1), run(0, 1e200), run(0, 1e-200):
        assert numbers(other) == near(numbers(result), abs=1e-5)


def test_a_vector_is_one_input_and_an_idle_one_has_none_of_the_variance():
    inputs = {("x", "y"): mc.MultivariateNormal([0, 0], [[1, 0.5], [0.5, 1]]), "z": Z, "idle": U}
    result = mc.sensitivity(lambda x, y, z, idle, c: x + y + c * z, {**inputs, "c": 1}, **RUN)
    assert list(result.first) == list(inputs) and agrees(result.total["x", "y"], 0.75)
    low, high = result.total["idle"].interval
    assert result.first["idle"].value == low == 0 < high < 0.01


@quiet
def test_n_counts_the_calls_and_a_heavy_tail_warns():
    f, seen = Recorder(lambda x, y: x + y), []
    options = {"method": mc.Plain(), "progress": lambda *pair: seen.append(pair), **RUN}
    result = mc.sensitivity(f, [mc.Pareto(2.5), U], **options)
    assert result.first[0].n == 6000 and seen[-1] == (6000, 6000)
    assert f.points[6000:] == f.points[:60]  # one call in a hundred is repeated, to look for noise
    assert "heavy-tail" in codes(result.total[1]) and "warning (" in str(result)


def test_a_tolerance_holds_for_every_index():
    result = mc.sensitivity(ishigami, [ANGLE] * 3, method=mc.Plain(), abs_tol=0.04, rng=1)
    ends = numbers(result)
    assert 0.05 < max(high - low for low, high in zip(ends[::2], ends[1::2])) <= 0.08


@pytest.mark.parametrize("stop_at, left", [(16, 64 + 10_240), (64 + 5 * 1024, 5 * (256 + 1024))])
def test_an_executor_and_a_checkpoint_with_its_pilot(tmp_path, stop_at, left):
    options = {"checkpoint": tmp_path / "run.json", **RUN}
    with pytest.raises(KeyboardInterrupt):
        mc.sensitivity(ishigami, [ANGLE] * 3, progress=interrupt_after(stop_at), **options)
    with pytest.raises(ValueError, match="other values"):
        mc.sensitivity(max, [ANGLE] * 3, **options)
    spy = Whereabouts(tmp_path / "calls").wrap(ishigami)
    with ProcessPoolExecutor(1) as pool:
        resumed = mc.sensitivity(spy, [ANGLE] * 3, executor=pool, **options)
    assert resumed == mc.sensitivity(ishigami, [ANGLE] * 3, **RUN)
    spy.assert_elsewhere(left)


@pytest.mark.parametrize(
    "f, inputs, options, error, message",
    [
        (lambda u: 7, U, {"n": 500}, mc.SimulationError, "f was constant, at 7"),
        (lambda u: 0, U, {"abs_tol": 0.1}, mc.SimulationError, "f was constant"),
        (lambda u: math.sin(u) ** 2 + math.cos(u) ** 2, U, {"n": 500}, mc.SimulationError, "const"),
        (never, None, {}, ValueError, "a distribution for each input"),
        (never, U, {"n": 60}, ValueError, "at least 70"),
        (never, U, {"rel_tol": 0.1}, ValueError, "cannot use rel_tol"),
        (never, U, {"method": mc.ControlVariates(abs, 0.5)}, ValueError, "corrects a mean"),
    ],
)
def test_refusals(f, inputs, options, error, message):
    with pytest.raises(error, match=message):
        mc.sensitivity(f, inputs, rng=1, **options)


def test_the_error_for_a_constant_says_how_many_points_were_tried():
    f = Recorder(lambda x, y: 7)
    with pytest.raises(mc.SimulationError) as caught:
        mc.sensitivity(f, [U, U], n=500, rng=1)
    assert f"over {len(f.points)} points" in str(caught.value)


def test_the_table_names_the_confidence_level():
    result = mc.sensitivity(ishigami, [ANGLE] * 3, confidence=0.9, **RUN)
    assert str(result).splitlines()[0].count(" 90% interval") == 2


def test_an_input_that_seldom_varies_brings_a_warning():
    with pytest.warns(mc.ReliabilityWarning, match="too seldom"):
        result = mc.sensitivity(
            lambda x, y: x + 1000 * y, [mc.Normal(), mc.Bernoulli(1e-4)], n=2000, rng=1
        )
    assert "few-effective-draws" in [caveat.code for caveat in result.warnings]


@pytest.mark.parametrize("method", [mc.Sobol(), mc.Lattice()], ids=repr)
@pytest.mark.parametrize("inputs", [[Z] * 600, [mc.Sample(Z, 599), U]], ids=["list", "vector"])
def test_too_many_inputs_are_counted_as_the_user_gave_them(inputs, method):
    with pytest.raises(ValueError, match=r"at most 512 inputs .* got 600 .*LatinHypercube"):
        mc.sensitivity(never, inputs, method=method)
