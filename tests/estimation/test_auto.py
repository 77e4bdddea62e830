"""Auto chooses well, spends no more than n, and works wherever a method does."""

import json
import math
import pickle
import random

import pytest

import mcref as mc
from mcref.cli import main
from mcref.estimation.methods.auto import Choice, _best
from tests.estimation.cases import TILT, U, Z
from tests.support import Recorder, agrees, codes, identity, interrupt_after, never, quiet, said
from tests.tools.combinations import PROBLEMS, bowl

pytestmark = quiet
AUTO = mc.Auto()
RUN = {"method": AUTO, "n": 4096, "rng": 1}


def far_out(z):
    return max(z - 3.5, 0.0)


FAR_OUT = math.exp(-(3.5**2) / 2) / math.sqrt(math.tau) - 3.5 * math.erfc(3.5 / 2**0.5) / 2


@pytest.mark.parametrize("n", [2, 100, 511, 512, 700, 2047, 2500, 4096, 7001])
@pytest.mark.parametrize("f, inputs", [(math.exp, U), (far_out, Z)])
def test_it_spends_nearly_all_of_n_and_no_more(f, inputs, n):
    spy = Recorder(f)
    result = mc.estimate(spy, inputs, method=AUTO, n=n, rng=1)
    assert 0.9 * n <= len(spy.points) == result.n <= n


def test_the_estimate_is_made_from_fresh_draws_alone():
    spy = Recorder(math.exp)
    result = mc.estimate(spy, U, **RUN)
    assert result.details["method"] == "Lattice" and result.method == "Auto"
    trials, fresh = spy.points[: result.details["pilot"]], spy.points[result.details["pilot"] :]
    assert result.value == pytest.approx(math.fsum(map(math.exp, fresh)) / len(fresh), rel=1e-14)
    assert trials and set(trials).isdisjoint(fresh)
    assert "; Auto (chose Lattice), n = " in str(result)


def test_a_learner_is_chosen_for_a_rare_event_and_a_far_payoff():
    rare = mc.probability(identity, Z, above=5, **RUN)
    assert rare.details["method"] == "Sobol + Adaptive" and agrees(rare, 2.866515718791939e-07)
    payoff = mc.estimate(far_out, Z, **RUN)
    assert agrees(payoff, FAR_OUT) and payoff.stderr < 0.02 * FAR_OUT


def test_a_large_constant_does_not_blind_the_learners():
    result = mc.estimate(lambda z: 1e6 + far_out(z), Z, **RUN)
    assert agrees(result, 1e6 + FAR_OUT) and result.stderr < 0.02 * FAR_OUT


@pytest.mark.parametrize(
    "f, inputs, n",
    [
        (lambda rng: rng.random(), None, 4096),
        (identity, mc.Convolution(U, 2), 4096),
        (identity, U, 200),
    ],
)
def test_it_falls_back_on_plain_at_no_cost(f, inputs, n):
    result = mc.estimate(f, inputs, method=AUTO, n=n, rng=1)
    plain = mc.estimate(f, inputs, n=n, rng=1)
    assert (result.value, result.interval, result.n) == (plain.value, plain.interval, n)
    assert (result.details["method"], result.details["pilot"]) == ("Plain", 0)


def test_an_event_that_no_trial_meets_gets_the_exact_bound():
    result = mc.probability(lambda z: z > 50, Z, **RUN)
    assert result.details["method"] == "Plain" and result.interval.high < 2e-3


def test_a_learner_that_leaves_the_domain_of_f_is_passed_over():
    def stress(area):
        return 1 / math.sqrt(area)

    with pytest.raises(ValueError, match="domain"):
        mc.estimate(stress, mc.Normal(4, 0.6), method=mc.Adaptive(), n=4096, rng=1)
    result = mc.estimate(stress, mc.Normal(4, 0.6), **RUN)
    assert "Adaptive" not in result.details["method"] and abs(result.value - 0.5044) < 1e-3


@pytest.mark.parametrize("saved", [False, True])
def test_so_is_one_that_fails_only_in_the_final_run(saved, path):
    calls = []

    def fails_once(z):
        calls.append(z)
        return math.sqrt(-1) if len(calls) == 4500 else far_out(z)

    options = {"n": 10_000, "block_size": 512, "checkpoint": path if saved else None}
    result = mc.estimate(fails_once, Z, method=AUTO, rng=1, **options)
    assert result.details["method"] == "Sobol" and result.n <= 10_000
    assert saved or len(calls) <= result.n


def test_an_error_that_may_pass_does_not_cost_the_saved_work(path):
    calls = []

    def loses_its_connection_once(z):
        calls.append(z)
        if len(calls) == 8000:
            raise ConnectionError
        return far_out(z)

    options = {"method": AUTO, "n": 10_000, "block_size": 512, "rng": 1}
    with pytest.raises(ConnectionError):
        mc.estimate(loses_its_connection_once, Z, checkpoint=path, **options)
    resumed = mc.estimate(loses_its_connection_once, Z, checkpoint=path, **options)
    assert resumed == mc.estimate(far_out, Z, **options)
    assert len(calls) < 8000 + resumed.n


def test_an_error_that_plain_would_meet_too_is_raised_with_the_runs_seed():
    with pytest.raises(mc.SimulationError, match=r"nan.*seed 1\)"):
        mc.estimate(lambda u: math.nan, U, **RUN)


@pytest.mark.parametrize("name", PROBLEMS)
def test_it_serves_every_question(name):
    problem = PROBLEMS[name]
    result = problem.ask(**RUN)
    assert agrees(result, problem.truth) and result.n <= 4096
    assert result.stderr < problem.ask(n=4096, rng=1).stderr
    assert pickle.loads(pickle.dumps(result)) == result


def test_it_adds_to_controls_and_to_a_given_proposal():
    problem = PROBLEMS["estimate"]
    result = problem.ask(method=AUTO + mc.ControlVariates(bowl, 0.75), n=4096, rng=1)
    assert agrees(result, problem.truth) and result.method == "Auto + ControlVariates"
    assert result.details["method"].endswith(" + ControlVariates") and "beta" in result.details
    weighted = mc.estimate(math.exp, U, method=AUTO + mc.Importance(TILT), n=4096, rng=1)
    assert agrees(weighted, math.e - 1) and weighted.details["method"].endswith(" + Importance")


def test_what_cannot_be_combined_is_refused_before_any_work():
    with pytest.raises(ValueError, match="both choose the points"):
        AUTO + mc.Sobol()
    with pytest.raises(ValueError, match="tries the learners itself"):
        mc.estimate(never, U, method=AUTO + mc.Vegas())
    with pytest.raises(ValueError, match="quantile cannot use ControlVariates"):
        mc.quantile(never, U, q=0.5, method=AUTO + mc.ControlVariates(never, 0))


def test_simulate_and_sensitivity_choose_among_points():
    run = pickle.loads(pickle.dumps(mc.simulate(lambda z: {"a": far_out(z), "b": z}, Z, **RUN)))
    chosen = run["b"].mean().details["method"]
    assert run.weights is None and chosen in ("Sobol", "Lattice") and f"chose {chosen}" in str(run)
    assert run.n <= 4096 and len(run["b"].values) == run.n - run["b"].mean().details["pilot"]
    index = mc.sensitivity(lambda x, y: x + 2 * y, [U, U], method=AUTO, n=8000, rng=1).first[0]
    assert index.details["method"] in ("Sobol", "Lattice") and 7200 <= index.n <= 8000
    assert agrees(index, 0.2)


def test_it_runs_to_a_tolerance():
    result = mc.probability(identity, Z, above=4.5, method=AUTO, rel_tol=0.02, rng=1)
    assert agrees(result, 3.397673124730053e-06) and result.n < 50_000
    assert result.interval.high - result.interval.low <= 0.04 * result.value
    short = mc.estimate(math.exp, Z, method=AUTO, abs_tol=1e-12, max_n=5000, rng=1)
    assert short.n <= 5000 and "tolerance-not-met" in codes(short)


def test_progress_rises_through_the_trials_to_the_end():
    reports = []
    result = mc.estimate(far_out, Z, progress=lambda *pair: reports.append(pair), **RUN)
    dones = [done for done, _ in reports]
    assert dones == sorted(set(dones)) and dones[0] <= 256
    assert reports[-1] == (result.n, result.n) and all(done <= total for done, total in reports)


def test_an_exception_from_progress_stops_a_trial():
    def halt(done, total):
        raise LookupError

    spy = Recorder()
    with pytest.raises(LookupError):
        mc.estimate(spy, U, progress=halt, **RUN)
    assert len(spy.points) <= 256


def test_an_executor_or_a_generator_gives_a_repeatable_result(pool):
    assert mc.estimate(far_out, Z, executor=pool, **RUN) == mc.estimate(far_out, Z, **RUN)
    twice = [mc.estimate(math.exp, U, method=AUTO, n=1024, rng=random.Random(1)) for _ in "ab"]
    assert twice[0] == twice[1] and twice[0].seed is None


@pytest.mark.parametrize("stop", [500, 2000, 3500])
def test_a_checkpoint_resumes_and_keeps_the_choice(stop, path):
    options = {**RUN, "block_size": 256}
    expected = mc.estimate(far_out, Z, **options)
    with pytest.raises(KeyboardInterrupt):
        mc.estimate(far_out, Z, checkpoint=path, progress=interrupt_after(stop), **options)
    assert mc.estimate(far_out, Z, checkpoint=path, **options) == expected
    spy = Recorder(far_out)
    assert mc.estimate(spy, Z, checkpoint=path, **{**options, "rng": None}) == expected
    assert len(spy.points) <= 512


def test_a_checkpoint_of_another_run_is_refused_and_kept(path):
    mc.estimate(math.exp, U, n=4096, rng=1, checkpoint=path)
    before = path.read_bytes()
    with pytest.raises(ValueError, match="another problem"):
        mc.estimate(never, U, checkpoint=path, **RUN)
    assert path.read_bytes() == before
    path.unlink()
    mc.estimate(math.exp, U, checkpoint=path, **RUN)
    with pytest.raises(ValueError, match="another problem"):
        mc.estimate(never, U, checkpoint=path, **{**RUN, "n": 8192})
    with pytest.raises(ValueError, match="cannot be used"):
        mc.estimate(never, U, checkpoint=path.parent / "none" / "run.json", **RUN)


def test_compare_the_command_line_and_the_warnings_know_it(capsys):
    assert "Auto" in str(mc.compare(math.exp, U, [AUTO], n=1024, rng=1))
    assert main(["integrate", "exp(x)", "x=0:1", "--method", "auto", "-n", "1024", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["details"]["method"] in ("Sobol", "Lattice")
    assert "method=Auto()" in said(mc.estimate(float, mc.Pareto(1.2), n=5000, rng=1), "heavy-tail")


def test_a_trial_that_missed_what_another_found_is_not_believed():
    def trial(value, half_width):
        interval = mc.Interval(value - half_width, value + half_width, 0.95)
        return [mc.Estimate(value, half_width / 2, interval, 1000, "Auto")]

    points, learner = Choice("Sobol"), Choice("Sobol", "Vegas")
    assert _best({points: trial(101, 0.001), learner: trial(102, 0.01)}, offset=100) == learner
    assert _best({points: trial(102, 0.001), learner: trial(101, 0.01)}, offset=100) == points
