"""Each question's interval, worked out again from the very draws that it was given."""

import math
from statistics import fmean, stdev

import pytest

import mcref as mc
from mcref.summaries.weighted import WeightedTail
from tests.estimation.cases import U, Z
from tests.support import INF, Recorder, identity, near, quiet, said


def t_of(df, confidence=0.95):
    return mc.StudentT(df).isf((1 - confidence) / 2)


def stderr(values):
    return stdev(values) / math.sqrt(len(values))


@quiet
@pytest.mark.parametrize("q", [0.2, 0.9])
def test_a_shortfall(q):
    spy = Recorder()
    result = mc.expected_shortfall(spy, Z, q=q, n=401, rng=1, confidence=0.9)
    t = sorted(spy.points)[math.ceil(401 * q) - 1]
    excesses = [max(x - t, 0) / (1 - q) for x in spy.points]
    mean, margin = fmean(excesses), t_of(400, 0.9) * stderr(excesses)
    assert (result.value, result.stderr) == near((t + mean, stderr(excesses)))
    assert list(result.interval) == near([t + mean * math.exp(x / mean) for x in (-margin, margin)])


@quiet
def test_a_shortfall_counts_the_draws_in_its_tail():
    few, enough = (mc.expected_shortfall(float, U, q=0.9, n=n, rng=1) for n in (285, 295))
    assert "only 29 of the draws reached" in said(few, "few-effective-draws")
    assert "reached" not in said(enough, "few-effective-draws")
    few, enough = (mc.expected_shortfall(math.floor, U, q=0.3, n=n, rng=1) for n in (29, 30))
    assert tuple(few.interval) == (-INF, INF) and tuple(enough.interval) == (0, 0)


@quiet
@pytest.mark.parametrize("q", [0.2, 0.7])
def test_a_quantile_by_inversion(q):
    spy, n = Recorder(), 401
    result = mc.quantile(spy, U, q=q, n=n, rng=1, method=mc.Importance(mc.Uniform(0, 1)))
    ordered = sorted(spy.points[:n])
    t = ordered[math.ceil(n * q) - 1]
    margin = t_of(n - 1) * stderr([x >= t if q > 0.5 else x <= t for x in ordered])
    low, high = (ordered[math.ceil(n * (q + step)) - 1] for step in (-margin, margin))
    assert (result.value, *result.interval) == (t, low, high)
    assert result.stderr == near((high - low) / 2 / t_of(n - 1))
    assert result.variance_reduction == near(q * (1 - q) / n / (margin / t_of(n - 1)) ** 2)


@quiet
@pytest.mark.parametrize("law, n", [(mc.Exponential(), 200), (mc.Uniform(-9, -5), 40), (Z, 5)])
def test_the_sd_of_a_simulation(law, n):
    spy = Recorder()
    result = mc.simulate(spy, law, n=n, rng=1).sd()
    values = spy.points[-n:]
    squares = [(x - fmean(values)) ** 2 for x in values]
    parts = [(x - fmean(squares)) ** 2 for x in squares]
    df = min(sum(parts) ** 2 / sum(x * x for x in parts), n - 1)
    margin = (t_of(df) * stderr(squares) + (t_of(n - 1) * stderr(values)) ** 2) / fmean(squares)
    sd = stdev(values)
    assert (result.value, result.stderr) == near((sd, sd * stderr(squares) / fmean(squares) / 2))
    assert list(result.interval) == near([sd * math.exp(x / 2) for x in (-margin, margin)], 1e-9)


@quiet
def test_saltellis_and_jansens_estimators():
    def f(x, y):
        return 100 + x + x * y

    spy, rows = Recorder(f), 50
    result = mc.sensitivity(spy, [U, Z], n=64 + 4 * rows + 3, method=mc.Plain(), rng=1)
    values = [f(*point) for point in spy.points]
    centre = fmean(values[:64])
    a, b, *mixed = (values[start : start + rows] for start in range(64, len(values), rows))
    variance = fmean((x - y) ** 2 for x, y in zip(a, b)) / 2
    assert len(mixed) == 2
    for i, ab in enumerate(mixed):
        first = fmean((y - centre) * (z - x) for x, y, z in zip(a, b, ab))
        total = fmean((x - z) ** 2 for x, z in zip(a, ab)) / 2
        assert result.first[i].value == near(first / variance, 1e-9)
        assert result.total[i].value == near(total / variance, 1e-9)


@quiet
def test_an_idle_input_and_the_fewest_rows():
    def ask(n):
        return mc.sensitivity(lambda x, y: x, [U, U], n=n, method=mc.Plain(), rng=1)

    idle = ask(64 + 4 * 100).total[1]
    assert (idle.value, idle.stderr, *idle.interval) == near((0, 0, 0, math.log(40) / 100))
    assert ask(72).total[0].n == 72
    with pytest.raises(ValueError, match="at least 72"):
        ask(71)


@quiet
def test_a_conditional_mean_under_weights_of_1_is_the_mean_of_the_hits():
    spy = Recorder()
    method = mc.Importance(mc.Uniform(0, 1))
    result = mc.conditional(spy, U, given=lambda u: u < 0.1, method=method, n=200, rng=1)
    hits = spy.points[: result.details["hits"]]
    error = stderr(hits) * math.sqrt(200 / 199)
    assert (result.value, result.stderr) == near((fmean(hits), error))
    assert result.interval.high == near(fmean(hits) + t_of(len(hits) - 1) * error)


def test_a_run_to_a_tolerance_starts_at_4096_and_at_most_doubles():
    totals = []
    options = {"rng": 1, "block_size": 64, "progress": lambda _, total: totals.append(total)}
    assert mc.estimate(identity, U, abs_tol=1, **options).n == 4096
    needed = (1.96 / 0.004) ** 2 / 12  # 20,008
    assert mc.estimate(identity, U, abs_tol=0.004, **options).n == near(1.02 * needed, 0.03)
    assert sorted(set(totals))[:3] == [4096, 8192, 16_384]


def test_a_weighted_tail_past_either_end():
    tail = WeightedTail([1.0, 2.0, 3.0], [0.0, -INF, 0.0], q=0.9, total=4)
    assert [tail.at(share) for share in (-1, 0, 0.25, 0.5, 0.6)] == [INF, INF, 3, 1, -INF]
    assert (tail.size, tail.count(1), tail.count(1, strictly=True)) == (2, 2, 1)


@quiet
def test_a_message_says_whether_the_values_were_weighted():
    def message(**options):
        return said(mc.estimate(float, mc.Pareto(1), n=4000, rng=1, **options), "heavy-tail")

    assert message().startswith("the largest values have")
    assert message(method=mc.Importance(mc.Pareto(2))).startswith("the largest weighted values")


@quiet
def test_a_series_is_not_told_an_exact_n_for_a_far_quantile():
    result = mc.summarize(Z.sample(100, rng=1), q=0.999, dependent=True)
    assert said(result, "unbounded-interval").endswith("Get a longer series.")


def test_sobol_points_are_scrambled_unless_asked_not_to_be():
    points = mc.transforms.sobol_points
    assert points(4, 2, 1) == points(4, 2, 1, scramble=True) != points(4, 2, 1, scramble=False)


@pytest.mark.parametrize(
    "value, error, text",
    [
        (1234.5678, 0.0123, "1234.568"),
        (1234.5678, 0.0996, "1234.57"),
        (123_456, 12_345, "123000"),
        (1_234_567, 123_456, "1.23e+06"),
        (9_876_543_210.0, 12, "9876543210"),
        (19_876_543_210.0, 12, "1.9876543210e+10"),
        (0.000123456, 0.0000012, "0.0001235"),
        (0.0000123456, 0.00000012, "1.235e-05"),
        (-0.001, 12, "0"),
        (1e-9, 1e-7, "0"),
        (1e-8, 1e-7, "1e-08"),
        (1 / 3, 1e-30, "0.3333333333333333"),
        (1 / 3, 0, "0.333333333333333"),
    ],
)
def test_a_value_is_shown_to_the_second_digit_of_its_error(value, error, text):
    shown = mc.Estimate(value, error, mc.Interval(value, value, 0.95), 9, "Plain")
    assert str(shown).startswith(f"{text} (")
