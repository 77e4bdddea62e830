"""Discrete losses, the lower tail, infinite outcomes and draws that fail.

Statistical checks are at the false-alarm rate of tests/support.py.
"""

import json
import math
import pickle
import statistics
from concurrent.futures import ProcessPoolExecutor

import pytest
from hypothesis import given, strategies as st

import mcref as mc
from mcref.cli import main
from mcref.summaries.order import OrderStatistics
from mcref.summaries.weighted import WeightedTail
from tests.estimation.cases import U, Z
from tests.support import FALSE_ALARM, agrees, codes, interrupt_after, near, never, quiet, said
from tests.tools import atoms

RUN = {"n": 4096, "rng": 1, "block_size": 256}
NORMAL = statistics.NormalDist()
METHODS = {
    **atoms.METHODS,
    "Importance": mc.Importance(mc.Normal(0, 1.5)),
    "SelfNormalized": mc.SelfNormalized(mc.Normal(0, 1.5)),
}
every_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)


def as_json(capsys, *words):
    assert main([*words, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


# Atoms


@quiet
def test_a_shortfall_next_to_an_atom_is_covered():
    """The excesses over the estimated quantile alone cover about 78% of the time here."""
    loss, runs = mc.Categorical([0, 100], [0.952, 0.048]), 150
    results = [mc.expected_shortfall(float, loss, q=0.95, n=2000, rng=i) for i in range(runs)]
    covered = sum(96 in result.interval for result in results)
    assert mc.Binomial(runs, 0.95).cdf(covered) > FALSE_ALARM
    stderr = 100 / 0.05 * math.sqrt(0.952 * 0.048 / 2000)
    assert statistics.median(result.stderr for result in results) == near(stderr, 0.1)


@pytest.mark.parametrize("method", atoms.METHODS)
def test_a_sample_of_the_study_of_atoms_covers(method):
    for covered in atoms.measure("bonds", method, runs=12)[:2]:
        assert mc.Binomial(12, 0.95).cdf(covered) > FALSE_ALARM


def test_the_exact_shortfall_of_the_study():
    assert atoms.PROBLEMS["binomial"][-1] == near(3.10476, 1e-5)


# The lower tail


@quiet
@every_method
def test_the_lower_tail(method):
    result = mc.expected_shortfall(float, Z, q=0.05, tail="lower", method=method, **RUN)
    assert agrees(result, -NORMAL.pdf(NORMAL.inv_cdf(0.05)) / 0.05)
    assert result.value in result.interval and "ambiguous-tail" not in codes(result)


def test_a_learner_aims_at_the_lower_tail():
    result = mc.expected_shortfall(float, Z, q=1e-5, tail="lower", method=mc.Adaptive(), **RUN)
    assert agrees(result, -NORMAL.pdf(NORMAL.inv_cdf(1e-5)) / 1e-5) and result.stderr < 0.02


@quiet
def test_a_small_q_without_a_tail_is_ambiguous(capsys):
    run = mc.simulate(float, mc.Normal(0.05, 0.2), **RUN)
    unnamed, upper = run.expected_shortfall(0.05), run.expected_shortfall(0.05, tail="upper")
    assert "the highest 95% of" in said(unnamed, "ambiguous-tail") and not upper.warnings
    assert unnamed.value == upper.value and not run.expected_shortfall(0.5).warnings
    lower = run.expected_shortfall(0.05, tail="lower")
    assert agrees(lower, -0.3625)
    words = "x", "x=normal(0.05, 0.2)", "-q", "0.05", "--tail", "lower", "--seed", "1", "-n", "4096"
    assert as_json(capsys, "shortfall", *words)["value"] == near(-0.3625, 0.1)
    with pytest.raises(ValueError, match="tail must be one of 'upper', 'lower'"):
        mc.expected_shortfall(never, Z, q=0.05, tail="left")


def test_a_checkpoint_serves_both_tails_unless_a_learner_aimed_at_one(tmp_path):
    def ask(tail, **options):
        return mc.expected_shortfall(float, Z, q=0.5, tail=tail, **options, **RUN)

    ask("upper", checkpoint=tmp_path / "plain")
    assert ask("lower", checkpoint=tmp_path / "plain") == ask("lower")
    ask("upper", method=mc.Adaptive(), checkpoint=tmp_path / "learnt")
    with pytest.raises(ValueError, match="another problem"):
        ask("lower", method=mc.Adaptive(), checkpoint=tmp_path / "learnt")


# The standard deviation


@quiet
@pytest.mark.parametrize(
    "dist, n", [(mc.Poisson(10), 10_000), (mc.Binomial(40, 0.3), 1000), (mc.Geometric(0.3), 1000)]
)
def test_the_sd_of_a_count_seldom_warns(dist, n):
    warned = sum(bool(mc.simulate(float, dist, n=n, rng=i).sd().warnings) for i in range(60))
    assert mc.Binomial(60, 0.02).sf(warned - 1) > FALSE_ALARM


@quiet
def test_the_sd_of_a_count_with_a_heavy_tail_still_warns():
    assert "heavy-tail" in codes(mc.simulate(math.floor, mc.Pareto(2.5), n=20_000, rng=1).sd())


# Infinite outcomes


def payback(z):
    gain = 20 + 10 * z
    return 100 / gain if gain > 0 else math.inf


@given(st.lists(st.sampled_from([-math.inf, -1e308, 0.0, 2.5, math.inf]), min_size=2))
def test_ranks_are_those_of_a_sorted_list_with_infinities(values):
    order = OrderStatistics([OrderStatistics.of([x]).runs[0] for x in values], len(values))
    assert [order.at(rank + 1) for rank in range(len(values))] == sorted(values)
    for q in 0.25, 0.75:
        expected = sorted(values)[math.ceil(q * len(values)) - 1]
        assert WeightedTail(values, [], q, len(values)).quantile == expected


@quiet
@every_method
@pytest.mark.parametrize("sign", [1, -1])
def test_quantiles_and_probabilities_of_infinite_outcomes(method, sign):
    def f(z):
        return sign * payback(z)

    options = {"method": method, **RUN}
    run = mc.simulate(f, Z, **options)
    limit = {"above": 10} if sign == 1 else {"below": -10}
    for result in run.quantile(0.5), mc.quantile(f, Z, q=0.5, **options):
        assert agrees(result, sign * 5)
    for result in run.probability(**limit), mc.probability(f, Z, **limit, **options):
        assert agrees(result, NORMAL.cdf(-1))
    far = 0.5 + sign * 0.495
    for result in run.quantile(far), mc.quantile(f, Z, q=far, **options):
        assert result.value == sign * math.inf and "inf" in str(result)
        assert sign * math.inf in result.interval and not math.isnan(result.stderr)
    assert agrees(run.probability(-math.inf, math.inf), NORMAL.cdf(2))
    assert max(map(abs, run.range(0.99))) == math.inf > max(map(abs, run.range(0.9, True)))
    assert "no finite mean" in str(run) and "nan" not in str(run)


@quiet
def test_a_mean_says_why_it_has_none():
    run = mc.simulate(payback, Z, **RUN)
    for ask in (
        run.mean,
        run.sd,
        lambda: run.expected_shortfall(0.9),
        lambda: mc.estimate(payback, Z, **RUN),
        lambda: mc.expected_shortfall(payback, Z, q=0.9, **RUN),
        lambda: mc.summarize(run.values),
    ):
        with pytest.raises((mc.SimulationError, ValueError), match="no finite mean"):
            ask()
    assert json.loads(json.dumps(run.to_dict(), allow_nan=False))["outputs"]["value"]["sd"] is None
    lowest = statistics.fmean(sorted(run.values)[:1024])
    assert run.expected_shortfall(0.25, tail="lower").value == near(lowest)
    for dependent in False, True:
        median = mc.summarize(run.values, q=0.5, dependent=dependent)
        assert median.value == near(statistics.median(run.values)) and not median.warnings


@quiet
@pytest.mark.parametrize("q", [0.5, 0.977, 0.999])
def test_a_run_to_a_tolerance_ends_on_infinite_outcomes(q):
    result = mc.quantile(payback, Z, q=q, rel_tol=0.1, max_n=20_000, rng=1)
    low, high = result.interval
    assert ("tolerance-not-met" in codes(result)) == (low < high == math.inf)
    assert "nan" not in str(result) and (result.n == 4096 or q == 0.977)


def test_infinite_outcomes_on_the_command_line(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    formula, run = "100 / g if g > 0 else inf", ["g=normal(20, 10)", "-n", "4096", "--seed", "1"]
    median = as_json(capsys, "quantile", formula, *run, "-q", "0.5")["value"]
    assert median == near(5, 0.05)
    as_json(capsys, "quantile", formula, *run, "-q", "0.5", "-q", "0.97", "--plot", "q.svg")
    as_json(capsys, "simulate", formula, *run, "--csv", "d.csv", "--plot", "h.svg")
    assert "off the axis" in (tmp_path / "h.svg").read_text()
    column = "summarize", "d.csv", "--column", "value"
    assert as_json(capsys, *column, "-q", "0.5", "--plot", "s.svg")["value"] == median
    assert main(column) == 2 and "no finite mean" in capsys.readouterr().err
    late = as_json(capsys, "probability", f"({formula}) > 10", *run, "--method", "adaptive")
    assert late["value"] == near(NORMAL.cdf(-1), 0.1)


# Draws that fail


def root(x):
    return math.sqrt(x) if x >= 0 else math.nan


def fallible(x, pair):
    """It fails in each of the ways that a model can, and is sometimes infinite."""
    if x < 0.3:
        return None if x < 0.2 else math.nan
    return {"x": x, "y": None if x < 0.5 else math.inf if x > 0.9 else pair[0]}


@quiet
def test_draws_that_fail_can_be_skipped():
    inputs = mc.Uniform(-0.01, 1)
    with pytest.raises(mc.SimulationError, match='undefined="skip"'):
        mc.simulate(root, inputs, **RUN)
    run = mc.simulate(root, inputs, undefined="skip", **RUN)
    skipped = sum(x < 0 for x in mc.simulate(float, inputs, **RUN).values)
    assert agrees(run.mean(), 2 / 3) and len(run.values) == run.n - skipped
    for figure in run.mean(), run.sd(), run.quantile(0.5), run.probability(0.5):
        assert figure.details["undefined"] == skipped and "pilot" not in figure.details
        assert list(codes(figure)) == ["undefined-draws"]
    assert str(run).count("undefined-draws") == 1 and run.to_dict()["undefined"] == skipped
    assert list(run.values) == list(map(math.sqrt, run.columns["input0"]))
    assert pickle.loads(pickle.dumps(run)).mean() == run.mean()
    assert mc.simulate(root, U, undefined="skip", **RUN) == mc.simulate(root, U, **RUN)


@quiet
@pytest.mark.parametrize("block_size", [1, 64])
def test_skipping_with_an_executor_and_a_checkpoint(block_size, tmp_path):
    problem = fallible, [U, mc.Sample(U, 2)]
    options = {"n": 256, "rng": 1, "block_size": block_size}
    expected = mc.simulate(*problem, undefined="skip", **options)
    assert min(expected["x"].values) >= 0.5 and len(set(map(len, expected.columns.values()))) == 1
    options["checkpoint"] = tmp_path / "run.json"
    with pytest.raises(KeyboardInterrupt):
        mc.simulate(*problem, undefined="skip", progress=interrupt_after(128), **options)
    with ProcessPoolExecutor(1) as pool:
        resumed = mc.simulate(*problem, undefined="skip", executor=pool, **options)
    assert resumed == expected and str(resumed) == str(expected)
    with pytest.raises(mc.SimulationError, match='undefined="skip"'):
        mc.simulate(*problem, **options)


@pytest.mark.parametrize(
    "f, options, error, message",
    [
        (never, {"undefined": "drop"}, ValueError, "'error', 'skip'"),
        (never, {"undefined": "skip", "method": mc.Sobol()}, ValueError, "Use Plain"),
        (lambda x: None, {"undefined": "skip"}, mc.SimulationError, "too few"),
        (lambda x: "1", {"undefined": "skip"}, mc.SimulationError, "real number"),
    ],
)
def test_what_cannot_be_skipped(f, options, error, message):
    with pytest.raises(error, match=message):
        mc.simulate(f, U, **options, **RUN)


def test_skipping_on_the_command_line(capsys):
    words = ["simulate", "sqrt(x)", "x=uniform(-0.01, 1)", "-n", "4096", "--seed", "1"]
    assert main(words) == 1 and "--undefined skip" in capsys.readouterr().err
    data = as_json(capsys, *words, "--undefined", "skip", "--workers", "2")
    assert data["undefined"] > 0 and data["outputs"]["value"]["mean"]["value"] == near(2 / 3, 0.03)
