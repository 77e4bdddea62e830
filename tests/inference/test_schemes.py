"""Blocks, clusters and rows. Each seeded warning would differ by chance on under 1 seed in 100."""

import math
import statistics
from collections import Counter, namedtuple
from concurrent.futures import ProcessPoolExecutor

import pytest
from hypothesis import given, settings, strategies as st

import mcref as mc
from mcref.generators import stream
from mcref.inference import bootstrap
from mcref.summaries.block_length import best_block_length
from tests.support import (
    TOP,
    Recorder,
    Scripted,
    codes,
    mean,
    near,
    never,
    plausible_count,
    quiet,
    said,
    seeds,
)
from tests.tools.inference_coverage import autoregression, grouped, lag_one, slope

pytestmark = quiet
Z = mc.Normal()
SERIES = autoregression(0.8, 300)(stream(1, 0))
VALUES, LABELS = grouped([4] * 30)(stream(1, 0))
ROWS = [(x, 2 * x + e) for x, e in zip(Z.sample(40, 1), Z.sample(40, 2))]
RUN = {"n": 99, "rng": 1}
Point = namedtuple("Point", "x y")


def resamples(*samples, n, **options):
    statistic = Recorder(lambda *_: 0.0)
    bootstrap(statistic, *samples, n=n, **options)
    return statistic.points[1 : n + 1]


@settings(max_examples=25)
@given(seeds, st.lists(st.sampled_from("abcd"), min_size=2).filter(lambda x: len(set(x)) > 1))
def test_a_resample_is_as_many_whole_clusters_as_the_data_have(seed, labels):
    rows = range(len(labels))
    for x, y in resamples(rows, rows, clusters=labels, n=5, rng=seed):
        times = {(labels[row], x.count(row)) for row in rows}
        assert x == y and len(times) == len(set(labels)) == sum(k for _, k in times)


def test_blocks_end_at_the_given_rate_and_favour_no_row():
    drawn = resamples(range(20), block_length=5, n=1000, rng=1)
    joins = sum(b != (a + 1) % 20 for x in drawn for a, b in zip(x, x[1:]))
    assert set(map(len, drawn)) == {20}
    assert plausible_count(joins, 19 * 1000, 1 / 5 * 19 / 20)  # a new block may carry straight on
    for place in (0, 19):
        assert plausible_count(Counter(x[place] for x in drawn)[0], 1000, 1 / 20)


@pytest.mark.parametrize("u, length", [(0.0, 1), (0.0, 3), (TOP, 1), (TOP, 4)])
def test_blocks_from_the_extreme_uniforms(u, length):
    assert len(resamples(range(4), block_length=length, n=2, rng=Scripted(u))[0]) == 4


def test_the_variance_of_a_mean_is_that_of_politis_and_romano():
    """Their Lemma 1. The sd of 2,000 replicates is good to 1.6%, so 7% is 4.4 errors."""
    x, n, p = [v - mean(SERIES[:60]) for v in SERIES[:60]], 60, 1 / 6
    circular = [sum(x[i] * x[(i + k) % n] for i in range(n)) / n for k in range(n)]
    total = circular[0] + 2 * sum((1 - k / n) * (1 - p) ** k * circular[k] for k in range(1, n))
    result = bootstrap(mean, x, block_length=6, n=2000, rng=1)
    assert result.stderr == near(math.sqrt(total / n), 0.07)


def test_bca_for_few_clusters_is_student_s_interval_for_their_means():
    """t(9) = 2.262, where z would be 18% short. Each end of 4,000 replicates is good to 3.5%."""
    means = [Z.ppf((i + 0.5) / 10) for i in range(10)]
    result = bootstrap(mean, means * 3, clusters=[*range(10)] * 3, n=4000, rng=1)
    half_width = (result.interval.high - result.interval.low) / 2
    assert half_width == near(2.262 * statistics.stdev(means) / math.sqrt(10), 0.11)
    assert (result.method, result.details["clusters"]) == ("BCa cluster bootstrap", 10)


def test_a_block_is_no_longer_than_a_third_of_a_short_series():
    """The autocovariances of an alternating series nearly cancel, so the formula gives more."""
    assert best_block_length([1, -1] * 9) == 6


@pytest.mark.parametrize(
    "phi, n, length",
    [(0.8, 1000, 24.860687970878), (0.5, 300, 6.215385441922), (-0.6, 500, 13.150797459069)],
)
def test_the_block_length_is_that_of_arch(phi, n, length):
    """From arch 9.0.0, `optimal_block_length`."""
    series = autoregression(phi, n)(stream(0, 0))
    assert best_block_length(series) == near(length, 1e-10)
    assert best_block_length([1e300 * x for x in series]) == near(length, 1e-10)
    auto = bootstrap(mean, series, block_length="auto", n=9, rng=1)
    assert auto == bootstrap(mean, series, block_length=math.ceil(length), n=9, rng=1)
    assert auto.method == "BCa stationary bootstrap"
    timed = bootstrap(len, enumerate(series), block_length="auto", n=9)
    assert timed.details["block_length"] == math.ceil(length)


@pytest.mark.parametrize("series", [[1, 2], [3] * 20, [0, 1] * 10, range(30), [0] * 29 + [1]])
def test_awkward_series(series):
    result = bootstrap(mean, series, block_length="auto", **RUN)
    assert math.isfinite(result.stderr) and result.value in result.interval


@pytest.mark.parametrize("options", [{}, {"block_length": 3}, {"clusters": [*range(20)] * 2}])
@pytest.mark.parametrize("make", [tuple, list, Point._make, lambda row: dict(enumerate(row))])
def test_rows_are_paired_columns_and_the_statistic_may_spoil_them(make, options):
    def spoiling(rows):
        value = slope([(row[0], row[1]) for row in rows])
        for row in rows:
            assert type(row) is type(given[0])
            if not isinstance(row, tuple):
                row[0] = None
        rows.clear()
        return value

    given = list(map(make, ROWS))
    columns = bootstrap(lambda x, y: slope(zip(x, y)), *zip(*ROWS), paired=True, **RUN, **options)
    assert bootstrap(spoiling, given, **RUN, **options) == columns
    assert given == list(map(make, ROWS))


def test_arrays_and_data_frames():
    np, pd = pytest.importorskip("numpy"), pytest.importorskip("pandas")
    frame, expected = pd.DataFrame(ROWS, columns=["x", "y"]), bootstrap(slope, ROWS, **RUN)
    assert bootstrap(slope, np.array(ROWS), **RUN) == expected == bootstrap(slope, frame, **RUN)
    named = bootstrap(lambda rows: slope((r["x"], r["y"]) for r in rows), frame.to_records(), **RUN)
    assert named.interval == expected.interval


def test_the_checks_read_the_columns_of_rows():
    def of(statistic, key):
        return bootstrap(lambda x: statistic([r[key] for r in x]), rows, method="basic", **RUN)

    pairs = enumerate(mc.Pareto(1.1).sample(300, rng=1))
    rows = [{"z": Z.draw(i), "loss": loss, "kind": "ab"[loss > 50]} for i, loss in pairs]
    assert "column 'loss' of samples[0]" in said(of(mean, "loss"), "heavy-tail")
    assert "extreme observations" in said(of(max, "z"), "unreliable-bootstrap")
    assert not of(mean, "z").warnings and not of(lambda x: x.count("b"), "kind").warnings


def test_dependence_is_pointed_to_its_remedies():
    advice = said(bootstrap(mean, VALUES, **RUN), "dependent-draws")
    assert "block_length" in advice and "clusters" in advice
    assert not bootstrap(mean, VALUES, clusters=LABELS, **RUN).warnings
    assert "influences" in said(bootstrap(slope, enumerate(SERIES), **RUN), "dependent-draws")
    assert not bootstrap(slope, sorted(ROWS), **RUN).warnings


def test_the_check_of_order_spares_a_statistic_that_needs_every_row():
    assert bootstrap(lambda rows: rows[39][0], ROWS, method="percentile", **RUN).stderr > 0


def test_too_few_or_too_short_pieces():
    def doubt(code, statistic, data, **options):
        return said(bootstrap(statistic, data, **RUN, **options), code)

    one_giant = [max(label, 20) for label in LABELS]
    assert "effective number of clusters is 2:" in doubt(
        "unreliable-bootstrap", mean, VALUES, clusters=one_giant
    )
    assert "too few blocks, 3," in doubt("unreliable-bootstrap", mean, SERIES, block_length=100)
    assert "blocks of 2 cut short" in doubt("dependent-draws", mean, SERIES, block_length=2)
    assert "joins" in doubt("unreliable-bootstrap", lag_one, SERIES, block_length=5)
    assert "few-effective-draws" in codes(bootstrap(mean, SERIES[:100], block_length=10, **RUN))


@pytest.mark.parametrize(
    "options, other",
    [
        ({"block_length": 4}, {"block_length": 5}),
        ({"clusters": [*range(20)] * 2}, {"clusters": sorted([*range(20)] * 2)}),
    ],
)
def test_executors_and_checkpoints(options, other, tmp_path):
    run = {"rng": 1, "block_size": 20}
    whole = bootstrap(slope, ROWS, n=99, **run, **options)
    run["checkpoint"] = tmp_path / "run.json"
    bootstrap(slope, ROWS, n=50, **run, **options)
    for wrong in (other, {}):
        with pytest.raises(ValueError, match=r"another problem: its (settings|method)"):
            bootstrap(slope, ROWS, n=99, **run, **wrong)
    with ProcessPoolExecutor(1) as pool:
        assert bootstrap(slope, ROWS, n=99, executor=pool, **run, **options) == whole


@pytest.mark.parametrize(
    "samples, options, message",
    [
        ([[1, 2]], {"block_length": 0}, "block_length must be at least 1, got 0"),
        ([[1, 2]], {"block_length": 3}, "block_length must be at most 2, got 3"),
        ([[1, 2]], {"block_length": 1.5}, "block_length must be a whole number"),
        ([[1, 2]], {"block_length": True}, "block_length must be a whole number"),
        ([[1, 2]], {"block_length": "best"}, "or 'auto', got 'best'"),
        ([[("a",), ("b",)]], {"block_length": "auto"}, "no column holds numbers"),
        ([[1, 2]], {"block_length": 1, "clusters": [1, 2]}, "not both"),
        ([[1, 2]], {"clusters": [1, 2, 3]}, "2 labels, one for each row, got 3"),
        ([[1, 2]], {"clusters": [7, 7]}, "2 labels or more, got only 7"),
        ([[1, 2]], {"clusters": "id"}, "a label for each row, got 'id'"),
        ([[1, 2]], {"clusters": [1, math.nan]}, r"clusters\[1\] .* got nan"),
        ([[1, 2]], {"clusters": [[1], [2]]}, r"clusters\[0\] must be a hashable"),
        ([[1, 2], [1, 2, 3]], {"clusters": [1, 2]}, r"one length, got \[2, 3\]"),
        ([[(1, 2), (1,)]], {}, r"samples\[0\]\[1\] must be a row with the same columns"),
        ([[(1, 2), 3]], {}, "must be a row"),
        ([[{"x": 1}, {"y": 1}]], {}, "same columns"),
        ([[{"x": 1}, {"x": math.nan}]], {}, r"samples\[0\]\[1\]\['x'\] must be a number"),
    ],
)
def test_bad_arguments(samples, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        bootstrap(never, *samples, **options)


def test_a_cluster_label_with_a_missing_part_is_refused():
    labels = [(i // 4, float("nan")) for i in range(40)]
    with pytest.raises(ValueError, match="not missing"):
        mc.inference.bootstrap(max, range(40), clusters=labels)
