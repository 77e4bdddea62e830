"""The laboratories of the site report what theory says, at every setting of their controls."""

import importlib
import inspect
import math
import re
from xml.etree import ElementTree

import pytest

import laboratories
import mcref as mc
from laboratories import importance
from tests.support import Recorder

NAMES = ["lcg", "coverage", "variance_reduction", "importance", "metropolis"]


def number_after(words, result):
    return float(re.search(rf"{words} +([-\d.,e]*\d)", result["report"])[1].replace(",", ""))


@pytest.mark.parametrize("name", NAMES)
def test_each_argument_has_a_control_that_works_at_both_ends(name):
    module = importlib.import_module(f"laboratories.{name}")
    parameters = inspect.signature(module.experiment).parameters
    assert list(parameters) == [*module.CONTROLS, "seed"]
    for key, control in module.CONTROLS.items():
        if isinstance(control, laboratories.Slider):
            assert parameters[key].default in control.values
            for value in (control.values[0], control.values[-1]):
                result = laboratories.run(name, {key: value})
                assert ElementTree.fromstring(result["picture"]).tag.endswith("svg")
                assert "nan" not in result["report"]


@pytest.mark.parametrize("m", [16, 31, 100])
@pytest.mark.parametrize("c", [0, 1, 6])
def test_the_period_is_that_of_stepping_through_the_states(c, m):
    for a in range(1, 42):
        states = [3]
        while (following := (a * states[-1] + c) % m) not in states:
            states.append(following)
        period = len(states) - states.index(following)
        result = laboratories.run("lcg", {"a": a, "c": c, "m": m, "seed": 3})
        assert number_after("the period is", result) == period
        assert ("The period is full" in result["report"]) == (period == m)


def test_coverage_is_the_binomial_sum():
    """Each count is checked to 5 standard deviations: a false alarm has a chance below 1e-4."""
    n, p = 30, 0.05
    wald = sum(
        math.comb(n, k) * p**k * (1 - p) ** (n - k)
        for k in range(n + 1)
        if abs(k / n - p) <= 1.959964 * math.sqrt(k * (n - k) / n**3)
    )
    report = laboratories.run("coverage", {"n": n, "p": p})["report"]
    (wald_count, wald_exact), (count, exact) = re.findall(r"(\d+) of 100.*\n.* ([\d.]+)%", report)
    assert float(wald_exact) == round(100 * wald, 1) and float(exact) >= 95
    assert abs(int(wald_count) - 100 * wald) < 5 * math.sqrt(100 * wald * (1 - wald))
    assert int(count) >= 90


def test_each_method_finds_the_typed_integral():
    """Six standard errors, one with 15 degrees of freedom: a false alarm is below 1e-4."""
    report = laboratories.run("variance_reduction", {"integrand": "3 * x^2"})["report"]
    rows = [line.split() for line in report.splitlines()[1:]]
    assert len(rows) == 5
    for _, value, stderr, *_ in rows:
        assert abs(float(value) - 1) < 6 * float(stderr)


@pytest.mark.parametrize(
    ("integrand", "cause"),
    [("y", "unknown name"), ("log(x - 1)", "failed at x"), ("x +", "x +"), (" ", "Type a formula")],
)
def test_a_bad_integrand_gives_its_cause(integrand, cause):
    assert cause in laboratories.run("variance_reduction", {"integrand": integrand})["error"]


def test_a_warning_is_shown_once_and_without_advice_on_code():
    """The integral of 1 / x does not exist, so several methods warn of the same thing."""
    warnings = laboratories.run("variance_reduction", {"integrand": "1 / x"})["warnings"]
    assert warnings.count("warning: heavy-tail") == 1 and "Auto" not in warnings
    assert all(line.endswith(".") and not line.endswith("..") for line in warnings.splitlines())


def test_the_pictured_draws_are_those_of_the_estimate():
    event = Recorder(lambda z: z > 3)
    proposal = mc.Normal(3)
    mc.probability(event, mc.Normal(), method=mc.Importance(proposal), n=importance.N, rng=2)
    assert event.points[: importance.N] == proposal.sample(importance.N, rng=2)


def test_a_shifted_proposal_gains_and_one_that_misses_the_event_warns():
    """The gain's estimate has a relative sd of about 3%, so 20% is beyond any false alarm."""
    p, beyond_six = math.erfc(3 / math.sqrt(2)) / 2, math.erfc(6 / math.sqrt(2)) / 2
    gain = p * (1 - p) / (math.exp(9) * beyond_six - p**2)
    shifted = laboratories.run("importance", {"mean": 3, "sd": 1})
    assert number_after("estimates it:", shifted) == pytest.approx(gain, rel=0.2)
    assert not shifted["warnings"]
    assert laboratories.run("importance", {"mean": 5, "sd": 0.3})["warnings"]


@pytest.mark.parametrize("step", [0.2, 2.4, 20])
def test_the_acceptance_rate_is_that_of_a_normal_target(step):
    """The rate is (2 / pi) arctan(2 / step). 0.06 is about five of its standard errors."""
    rate = number_after("acceptance rate", laboratories.run("metropolis", {"step": step}))
    assert rate == pytest.approx(2 / math.pi * math.atan(2 / step), abs=0.06)


def test_a_middling_step_has_the_largest_effective_sample_size():
    small, middling, large = (
        number_after("sample size", laboratories.run("metropolis", {"step": step}))
        for step in (0.05, 2.4, 50)
    )
    assert middling > 2 * max(small, large)
