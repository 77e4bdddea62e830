"""Statistical checks are at the false-alarm rate of tests/support.py."""

import csv
import json
import math
import os
import pickle
import statistics
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings, strategies as st

import mcref as mc
from mcref.cli import main
from tests.estimation.cases import METHODS, U, Z
from tests.support import (
    FALSE_ALARM,
    Recorder,
    Whereabouts,
    agrees,
    codes,
    identity,
    interrupt_after,
    near,
    never,
    quiet,
    seeds,
)
from tests.tools import simulations

RUN = {"n": 1024, "rng": 1, "block_size": 256}
USABLE = {name: m for name, m in METHODS.items() if not isinstance(m, mc.ControlVariates)}
USABLE["both"] = mc.Sobol() + METHODS["Importance"]


def two_outputs(x, kind):
    return {"twice": 2 * x, "is a": kind == "a"}


MIXED = {"x": Z, "kind": mc.Categorical("ab", [1, 3])}


@quiet
@pytest.mark.parametrize("name", USABLE)
def test_each_figure_is_that_of_its_question_from_the_same_seed(name):
    def f(u):
        return math.exp(u) + (u > 0.3)

    options = {"method": USABLE[name], "confidence": 0.9, **RUN}
    run = mc.simulate(spy := Recorder(f), U, **options)
    calls, e = len(spy.points), math.e
    variance = (e * e - 1) / 2 - (e - 1) ** 2 + 0.21 + 2 * (e - math.exp(0.3) - 0.7 * (e - 1))
    assert run.mean() == mc.estimate(f, U, **options)
    assert run.quantile(0.8) == mc.quantile(f, U, q=0.8, **options)
    assert run.probability(2.5, 3) == mc.probability(f, U, above=2.5, below=3, **options)
    assert run.expected_shortfall(0.8).value == mc.expected_shortfall(f, U, q=0.8, **options).value
    assert agrees(run.sd(), math.sqrt(variance)) and len(spy.points) == calls <= run.n
    assert (run.weights is None) == ("Importance" not in run.method and "Self" not in run.method)
    assert pickle.loads(pickle.dumps(run)) == run
    assert pickle.loads(pickle.dumps(run)).sd() == run.sd()


@quiet
@given(seeds, st.sampled_from([1e-200, 1, 1e200]), st.sampled_from([0, 1e6]))
@settings(max_examples=20)
def test_a_plain_sd_is_the_samples_at_any_scale(seed, scale, offset):
    run = mc.simulate(lambda z: (z + offset) * scale, Z, n=50, rng=seed)
    assert run.sd().value == near(statistics.stdev(Z.sample(50, seed)) * scale, 1e-8)


@pytest.mark.parametrize("method", [mc.Importance, mc.SelfNormalized])
def test_a_weighted_sd_is_unharmed_by_a_large_constant(method):
    options = {"method": method(mc.Normal(0.5, 1.5)), **RUN}
    low, high = (mc.simulate(lambda z, c: z + c, {"z": Z, "c": c}, **options) for c in (0, 1e8))
    assert tuple(high.sd().interval) == near(tuple(low.sd().interval), 1e-6) and agrees(low.sd(), 1)


@quiet
def test_every_figure_has_its_checks():
    heavy = mc.simulate(identity, mc.Pareto(3), n=20_000, rng=1)
    assert not heavy.mean().warnings and "heavy-tail" in codes(heavy.sd())
    flat = mc.simulate(lambda u: 4, U, n=100)
    assert flat.sd().value == 0 and "all 100 values were 4" in str(flat.sd())
    assert "warning (mean): constant-output" in str(flat)
    cut = mc.simulate(lambda z: z, {"z": Z}, method=mc.Importance({"z": mc.Uniform(-4, 2)}), **RUN)
    cut = pickle.loads(pickle.dumps(cut))
    assert "near z=" in str(cut.mean()) and not cut.probability(-1, 0).warnings


@quiet
@pytest.mark.parametrize("name", simulations.CELLS)
def test_a_sample_of_the_study_covers(name):
    for covered in simulations.measure(name, runs=12).values():
        assert mc.Binomial(12, 0.95).cdf(covered) > FALSE_ALARM


@pytest.mark.parametrize("method", [mc.Sobol(), mc.SelfNormalized(mc.Exponential(0.5))], ids=repr)
def test_ranges_hold_their_share(method):
    run = mc.simulate(identity, mc.Exponential(), method=method, n=16_384, rng=1)
    assert tuple(run.range(0.9)) == near((-math.log(0.95), math.log(20)), 0.1)
    assert tuple(run.range(0.9, shortest=True)) == near((0, math.log(10)), 0.03, abs=0.01)
    assert run.range().confidence == 0.95


@given(seeds, st.sampled_from([0.3, 0.5, 0.95]))
def test_plain_ranges_are_those_of_the_values(seed, share):
    run = mc.simulate(math.exp, Z, n=40, rng=seed)
    assert run.range(share, True) == mc.intervals.shortest(run.values, share)
    assert run.range(share).high == mc.summaries.sample_quantile(run.values, (1 + share) / 2)


def test_several_outputs_and_the_columns():
    run = mc.simulate(two_outputs, MIXED, **RUN)
    columns = run.columns
    assert list(columns) == ["x", "kind", "twice", "is a"] and list(run) == ["twice", "is a"]
    assert run["twice"].values == [2 * x for x in columns["x"]] == columns["twice"]
    assert run["is a"].mean().value == list(columns["kind"]).count("a") / 1024
    assert list(run["twice"].columns) == ["x", "kind", "twice"]
    with pytest.raises(ValueError, match=r"choose one, as in simulation\['twice'\]"):
        run.mean()
    with pytest.raises(KeyError, match="did you mean 'twice'"):
        run["twise"]
    with pytest.raises(TypeError):
        run["twice"].values[0] = 1


def test_vectors_counts_and_clashing_names_each_get_a_column():
    inputs = {("weight", "y"): mc.Sample(U, 2), "w": mc.BrownianPath(2), "k": mc.Poisson(2)}
    method = mc.Importance({"k": mc.Poisson(3)})
    run = mc.simulate(lambda weight, y, w, k: {"y": y + k}, inputs, method=method, **RUN)
    columns = run.columns
    assert list(columns) == ["weight (input)", "y", "w[0]", "w[1]", "k", "y (output)", "weight"]
    assert type(columns["k"][0]) is int and columns["weight"] == run.weights
    assert list(run.weights) == near([math.e * (2 / 3) ** k for k in columns["k"]])
    assert list(mc.simulate(max, [U, U], **RUN).columns) == ["input0", "input1", "value"]
    assert list(mc.simulate(Z.draw, **RUN).columns) == ["value"]


@quiet
def test_a_draw_of_no_weight_is_a_blank():
    reused = {}
    run = mc.simulate(
        lambda u: reused.update(root=math.sqrt(u)) or reused,
        U,
        method=mc.SelfNormalized(mc.Normal(0, 2)),
        n=300,
        block_size=1,
        rng=1,
    )
    assert statistics.fmean(run.weights) == near(1)
    for u, root, weight in zip(*run.columns.values()):
        assert (root, weight > 0) == ((math.sqrt(u), True) if 0 < u < 1 else (0, False))


def test_an_executor_and_a_checkpoint(tmp_path):
    expected = mc.simulate(two_outputs, list(MIXED.values()), **RUN)
    options = {"checkpoint": tmp_path / "run.json", **RUN}
    with pytest.raises(KeyboardInterrupt):
        mc.simulate(two_outputs, list(MIXED.values()), progress=interrupt_after(512), **options)
    spy = Whereabouts(tmp_path / "calls").wrap(two_outputs)
    with ProcessPoolExecutor(1) as pool:
        assert mc.simulate(spy, list(MIXED.values()), executor=pool, **options) == expected
    spy.assert_elsewhere(256 + 512)


@pytest.mark.parametrize(
    "f, inputs, options, error, message",
    [
        (never, U, {"n": 1e9}, ValueError, "keeps every draw"),
        (never, mc.BrownianPath(10**5), {}, ValueError, "keeps every draw"),
        (lambda u: dict.fromkeys(map(str, range(99)), u), U, {"n": 1e8}, ValueError, "keeps"),
        (never, U, {"abs_tol": 0.1}, ValueError, "many figures"),
        (never, U, {"method": mc.ControlVariates(abs, 0.5)}, ValueError, "corrects a mean"),
        (never, mc.Categorical([abs], [1]), {"checkpoint": "unused"}, ValueError, "only numbers"),
        (never, U, {"method": mc.Importance(mc.Uniform(2, 3))}, mc.SimulationError, "none of"),
        (lambda u: {str(u > 0.5): u}, U, {}, mc.SimulationError, "every time"),
        (lambda u: {str(u > 0.5): u}, U, {"block_size": 1}, mc.SimulationError, "same outputs"),
        (lambda u: {1: u}, U, {}, mc.SimulationError, "by name"),
        (lambda u: {"y": None}, U, {}, mc.SimulationError, r"f\['y'\] returned None"),
    ],
)
def test_refusals(f, inputs, options, error, message):
    with pytest.raises(error, match=message):
        mc.simulate(f, inputs, rng=1, **options)


def test_it_holds_about_8_bytes_a_number():
    mc.simulate(max, [U, U], n=9)
    tracemalloc.start()
    run = mc.simulate(max, [U, mc.DiscreteUniform(1000, 9999)], n=60_000, rng=1)
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert held < 10 * 3 * run.n


def test_the_table_the_notebook_and_the_json():
    run = mc.simulate(lambda z: {"<b>&": z, "other": -z}, Z, **RUN)
    first = [line.split() for line in str(run).splitlines()[:6]]
    assert [row[0] for row in first] == ["<b>&", "mean", "sd", "5%", "50%", "95%"]
    assert first[1][1] == str(run["<b>&"].mean()).split()[0]
    assert str(run).endswith("Plain, n = 1,024, seed 1")
    indices = mc.sensitivity(lambda **x: sum(x.values()), {"<b>&": U, "y": Z}, n=2000, rng=1)
    comparison = mc.compare(math.exp, U, [mc.Antithetic()], **RUN)
    for result, word in (run, "<b>&"), (indices, "<b>&"), (comparison, "Antithetic"):
        page = ElementTree.fromstring(f"<div>{result._repr_html_()}</div>")
        assert word in page.itertext() and page.find("table") is not None
    data = json.loads(json.dumps(run.to_dict(), allow_nan=False))
    assert data["outputs"]["other"]["sd"] == run["other"].sd().to_dict()


def test_an_estimate_is_a_number_where_one_is_wanted():
    result = mc.estimate(math.exp, U, **RUN)
    assert float(result) == result.value and f"{result:8.3f}" == f"{result.value:8.3f}"
    assert f"{result}" == str(result)


def test_the_csv_keeps_every_digit_and_runs_no_formula(tmp_path, capsys):
    labels = ["=1+1", "-2", " @x", 'a,"b"\nc', "#c"]
    inputs = {"kind": mc.Categorical(labels, [1] * 5), "z": Z}
    run = mc.simulate(lambda kind, z: {"+y": z / 3}, inputs, **RUN)
    run.to_csv(path := tmp_path / "draws.csv")
    with open(path, newline="") as file:
        head, *rows = csv.reader(file)
    assert head == ["kind", "z", "'+y"] and [float(row[2]) for row in rows] == run.values
    assert {row[0] for row in rows} == {"'=1+1", "'-2", "' @x", *labels[3:]}
    assert main(["summarize", str(path), "--column", "3", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["value"] == near(run.mean().value)


def test_a_csv_that_fails_leaves_the_old_file(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "draws.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"draws\.csv'"):
        mc.simulate(identity, U, **RUN).to_csv(path)
    assert path.read_text() == "old" and os.listdir(tmp_path) == ["draws.csv"]


def test_the_command_line(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    problem = ["c * x", "c=2*pi", "x=normal()", "-n", "2048", "--seed", "1"]
    proposal = ["--proposal", "x=normal(1, 2)"]
    assert main(["simulate", *problem, *proposal, "--csv", "d.csv", "--plot", "h.svg"]) == 0
    assert "95% quantile" in capsys.readouterr().out and "weighted" in open("h.svg").read()  # noqa: SIM115
    assert main(["summarize", "d.csv", "--column", "value"]) == 0
    assert "weights of a simulation" in capsys.readouterr().err

    def as_json(*words):
        assert main([*words, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    f, options = (lambda x: math.tau * x), {"n": 2048, "rng": 1}
    (level,) = as_json("simulate", *problem, "-q", "0.9")["outputs"]["value"]["quantiles"]
    assert level == {"q": 0.9, **mc.quantile(f, Z, q=0.9, **options).to_dict()}
    expected = mc.expected_shortfall(f, Z, q=0.9, **options).to_dict()
    assert as_json("shortfall", *problem, "-q", "0.9") == expected
    method = mc.Sobol() + mc.Importance(mc.Normal(1, 2)) + mc.ControlVariates(abs, 0.7978845608)
    sum_of_three = ["--method", "sobol", "--control", "abs(x)=0.7978845608", *proposal]
    assert as_json("estimate", *problem, *sum_of_three) == (
        mc.estimate(f, Z, method=method, **options).to_dict()
    )
    rows = as_json("compare", *problem, "--method", "lhs+importance", *proposal)
    assert [row["method"] for row in rows] == ["Plain", "LatinHypercube + Importance"]
    shares = as_json("sensitivity", "x + 2 * y", "x=normal", "y=normal", "-n", "2e4", "--seed", "1")
    assert shares["total"]["y"]["value"] == near(0.8, 0.01)
    assert as_json("integrate", "k * x", "x=0:1", "k=4", "--method", "antithetic")["value"] == near(
        2
    )


@pytest.mark.parametrize("other", [lambda x: {"b": x, "a": 9 + x}, lambda x: {"a": x, "c": 9 + x}])
def test_a_checkpoint_knows_its_outputs_by_name(other, tmp_path):
    options = {"checkpoint": tmp_path / "run.json", "rng": 1, "block_size": 50}
    mc.simulate(lambda x: {"a": x, "b": 9 + x}, mc.Normal(), n=100, **options)
    with pytest.raises(ValueError, match="another problem"):
        mc.simulate(other, mc.Normal(), n=200, **options)
    resumed = mc.simulate(lambda x: {"b": 9 + x, "a": x}, mc.Normal(), n=200, **options)
    assert resumed["b"].mean().value == pytest.approx(9 + resumed["a"].mean().value)


@pytest.mark.parametrize("p", [0.5, 0.48])
def test_the_sd_of_a_nearly_fair_coin_is_covered(p):
    """False alarms: 5e-4, if the coverage is 95%."""
    sds = [mc.simulate(float, mc.Bernoulli(p), n=500, rng=seed).sd() for seed in range(100)]
    assert sum((p * (1 - p)) ** 0.5 in sd.interval for sd in sds) >= 87
    assert not any(sd.warnings for sd in sds)
