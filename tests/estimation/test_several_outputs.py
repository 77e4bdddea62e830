"""`sensitivity` of a model with several outputs, or with noise of its own."""

import json
import math
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from random import Random

import pytest

import mcref as mc
from tests.estimation.cases import U, Z
from tests.support import Recorder, agrees, codes, interrupt_after, quiet, said

RUN = {"n": 3000, "rng": 1, "block_size": 256}
INPUTS = {"a": Z, "b": Z}


def model(a, b):
    return {"y": 3 * a + b, "x": a + 2 * b}


def test_the_indices_of_each_output_by_its_name():
    """For a sum of independent normals, an index is a squared coefficient over the sum of all."""
    result = mc.sensitivity(model, INPUTS, **RUN)
    assert list(result) == ["y", "x"] and "x" in result and "a" not in result
    assert agrees(result["x"].first["a"], 0.2) and agrees(result["y"].total["a"], 0.9)
    assert pickle.loads(pickle.dumps(result)) == result
    assert json.loads(json.dumps(result.to_dict()))["outputs"]["x"] == result["x"].to_dict()
    for shown in str(result), result._repr_html_(), mc.plots.sensitivity(result).svg:
        assert shown.index("output y") < shown.index("output x")
    with pytest.raises(ValueError, match=r"choose one, as in result\['y'\]"):
        _ = result.first
    with pytest.raises(KeyError, match="did you mean 'x'"):
        result["X"]


@quiet
@pytest.mark.parametrize(
    "method",
    [
        mc.Plain(),
        mc.Sobol(),
        mc.LatinHypercube(),
        mc.Importance([mc.Normal(0, 1.3), mc.Uniform(-0.5, 0.8)]),
        mc.Antithetic() + mc.SelfNormalized([mc.Normal(0, 1.3), U]),
    ],
    ids=repr,
)
def test_each_output_is_as_in_a_run_of_its_own_and_costs_no_further_call(method):
    parts = {
        "huge": lambda z, u: 1e200 * z * u,
        "offset": lambda z, u: 1e9 + z + u,
        "event": lambda z, u: z > u,
    }
    together = Recorder(lambda z, u: {"fixed": 7, **{k: f(z, u) for k, f in parts.items()}})
    result = mc.sensitivity(together, [Z, U], method=method, **RUN)
    for name, f in parts.items():
        alone = Recorder(f)
        assert result[name] == mc.sensitivity(alone, [Z, U], method=method, **RUN)
        assert together.points == alone.points


def test_a_lone_output_needs_no_choosing():
    named = mc.sensitivity(lambda a, b: {"x": a + 2 * b}, INPUTS, **RUN)
    bare = mc.sensitivity(lambda a, b: a + 2 * b, INPUTS, **RUN)
    assert named.first == bare.first and named["x"] == bare["value"] == bare


def test_a_constant_output_warns_and_a_tolerance_holds_for_the_others():
    options = {"method": mc.Plain(), "abs_tol": 0.03, "rng": 1}
    with pytest.warns(mc.ReliabilityWarning, match=r"f\['c'\] was constant, at 7"):
        result = mc.sensitivity(lambda a, b: {"c": 7, **model(a, b)}, INPUTS, **options)
    assert codes(result) == codes(result["c"]) == {"constant-output"} and not codes(result["x"])
    assert tuple(result["c"].total["a"].interval) == (0, 1)
    indices = [e for k in "xy" for e in (*result[k].first.values(), *result[k].total.values())]
    assert 0.03 < max(e.interval.high - e.interval.low for e in indices) <= 0.06
    assert json.dumps(result.to_dict(), allow_nan=False) and "nan" not in str(result)
    assert "output c" in mc.plots.sensitivity(result).svg


@pytest.mark.parametrize("stop_at", [16, 64 + 4 * 256], ids=["in the pilot", "in the blocks"])
def test_an_executor_and_a_checkpoint(tmp_path, stop_at):
    options = {"checkpoint": tmp_path / "run.json", **RUN}
    with pytest.raises(KeyboardInterrupt):
        mc.sensitivity(model, INPUTS, progress=interrupt_after(stop_at), **options)
    for other in (
        lambda a, b: 3 * a + b,
        lambda a, b: {"y": 3 * a + b, "w": a + 2 * b},
        lambda a, b: {"x": 3 * a + b, "y": a + 2 * b},
        lambda a, b: {**model(a, b), "z": a},
    ):
        with pytest.raises(ValueError, match="another problem"):
            mc.sensitivity(other, INPUTS, **options)
    with ProcessPoolExecutor(1) as pool:
        resumed = mc.sensitivity(model, INPUTS, executor=pool, **options)
    assert str(resumed) == str(mc.sensitivity(model, INPUTS, **RUN))
    assert resumed == mc.sensitivity(model, INPUTS, **RUN)


def test_a_checkpoint_of_one_number_refuses_a_dict(tmp_path):
    options = {"checkpoint": tmp_path / "run.json", **RUN}
    mc.sensitivity(lambda a, b: 3 * a + b, INPUTS, **options)
    with pytest.raises(ValueError, match=r"another problem.*one number"):
        mc.sensitivity(model, INPUTS, **options)


@pytest.mark.parametrize(
    "f, message",
    [
        (lambda u: {"x": 1, "y": 2}, "f was constant, at 1, 2"),
        (lambda u: {}, "a dict of numbers by name"),
        (lambda u: {1: u}, "a dict of numbers by name"),
        (lambda u: {"x": u, "y": math.nan}, r"f\['y'\] returned nan"),
        (lambda u: {"x": u} if u < 0.99 else {"y": u}, "every time|the same outputs"),
        (lambda u: {"x": u} if u < 0.5 else u, "every time|the same outputs|finite real"),
    ],
)
def test_refusals(f, message):
    with pytest.raises(mc.SimulationError, match=message):
        mc.sensitivity(f, U, **RUN)


@pytest.mark.parametrize("sd", [2, 0.01])
@pytest.mark.parametrize("how", ["here", "generator", "tolerance", "executor", "checkpoint"])
def test_noise_inside_f_brings_a_warning(how, sd, tmp_path):
    noise = Random(1)
    with ThreadPoolExecutor(1) as pool, pytest.warns(mc.ReliabilityWarning):
        options = {
            "generator": {"rng": Random(2)},
            "tolerance": {"n": None, "abs_tol": 0.2},
            "executor": {"executor": pool},
            "checkpoint": {"checkpoint": tmp_path / "run.json"},
        }.get(how, {})
        result = mc.sensitivity(
            lambda a, b, idle: a + 2 * b + noise.gauss(0, sd), [Z] * 3, **{**RUN, **options}
        )
    assert "Make the noise an input" in said(result.total[2], "irreproducible")


def test_only_the_noisy_output_warns_and_rounding_is_not_noise():
    noise = Random(1)

    def f(a, b):
        return {"noisy": a + (b > 0.5) * noise.random(), "solved": a + b + 1e-12 * noise.random()}

    with pytest.warns(mc.ReliabilityWarning, match=r"f\['noisy'\] gave"):
        result = mc.sensitivity(f, INPUTS, **RUN)
    assert "irreproducible" in codes(result["noisy"]) - codes(result["solved"])


def test_the_advice_works():
    """The variances are 1 and 4, so the noise has 0.8 of their sum and the idle input none."""
    inputs = {"a": Z, "idle": Z, "seed": mc.DiscreteUniform(0, 2**32)}
    result = mc.sensitivity(lambda a, idle, seed: a + Random(seed).gauss(0, 2), inputs, **RUN)
    assert agrees(result.total["seed"], 0.8) and result.total["idle"].value == 0


def test_a_dict_without_names_is_reported_at_its_own_point():
    with pytest.raises(mc.SimulationError) as caught:
        mc.sensitivity(lambda u: {1: u}, U, **RUN)
    assert f"returned {{1: {caught.value.input}}}" in str(caught.value)
