"""What the bootstrap warns of. Each seeded check would fail by chance on under 1 seed in 100."""

import math
import statistics

import pytest

import mcref as mc
from mcref.generators import stream
from mcref.inference import bootstrap, parametric_bootstrap
from tests.support import Recorder, codes, mean, near, quiet
from tests.tools.inference_coverage import (
    autoregression,
    correlated,
    correlation,
    gap,
    quantile,
    sd,
)

pytestmark = quiet
U, Z = mc.Uniform(), mc.Normal()
X, Y = [1, 2, 2, 3, 4, 4, 5, 5], [2, 1, 3, 3, 3, 5, 4, 5]


def message(code, statistic, *samples, n=299, **options):
    result = bootstrap(statistic, *samples, n=n, rng=1, **options)
    return {caveat.code: caveat.message for caveat in result.warnings}.get(code, "")


@pytest.mark.parametrize(
    "statistic, data",
    [
        (max, U.sample(30, 1)),
        (quantile(0.99), U.sample(50, 1)),
        (min, Z.sample(300, 1)),
        (lambda x: max(x) - min(x), Z.sample(40, 1)),
        (lambda x: (max(x) + min(x)) / 2, U.sample(12, 1)),
        (max, [0, 1, 1, 2, 2, 2, 3, 3, 4] * 4 + [7]),
    ],
)
@pytest.mark.parametrize("method", ["bca", "basic"])
def test_a_statistic_of_the_extremes(statistic, data, method):
    assert "extreme observations" in message("unreliable-bootstrap", statistic, data, method=method)


def test_the_extreme_of_paired_differences():
    def worst(x, y):
        return max(a - b for a, b in zip(x, y))

    columns = correlated(0.99, 30)(stream(1, 0))
    assert "extreme" in message("unreliable-bootstrap", worst, *columns, paired=True)


@pytest.mark.parametrize("data", [[1, 2, 3, 3, 3, 4, 5] * 5, [0] * 28 + [1, 1], [0, 1] * 15])
@pytest.mark.parametrize("statistic", [mean, statistics.median, sd])
def test_ties_in_the_data_are_not_extremes(statistic, data):
    assert not message("unreliable-bootstrap", statistic, data)


def test_a_handful():
    assert message("unreliable-bootstrap", mean, Z.sample(5, 1)).startswith("5 observations")
    assert message("unreliable-bootstrap", statistics.median, [1, 2, 4]).startswith("3 obs")
    assert message("unreliable-bootstrap", gap, Z.sample(50, 1), X[:4]).startswith("4 obs")
    assert not message("unreliable-bootstrap", mean, Z.sample(10, 1))


@pytest.mark.parametrize("method", ["bca", "percentile", "basic"])
def test_replicates_that_miss_the_estimate(method):
    def apart(x, y):
        return sd([a - b for a, b in zip(x, y)])

    x, y = correlated(0.94, 20)(stream(1, 0))
    for statistic in (correlation, apart):
        assert "paired=True" in message("unreliable-bootstrap", statistic, x, y, method=method)
        assert not message("unreliable-bootstrap", statistic, x, y, method=method, paired=True)
    alone = message("unreliable-bootstrap", lambda x: len(set(x)), x, method=method)
    assert "miss the estimate" in alone and "paired" not in alone


def test_a_series_is_not_a_sample():
    series = autoregression(0.8, 200)(stream(1, 0))
    assert "dependent=True" in message("dependent-draws", mean, series, n=50)
    bursts = [z * (1 + 9 * (i // 50 % 2)) for i, z in enumerate(Z.sample(200, 1))]
    assert "distances" in message("dependent-draws", sd, bursts, n=50)
    for data in (sorted(series), sorted(map(round, series), reverse=True)):
        assert not message("dependent-draws", mean, data, n=50)


def test_a_few_resamples_have_no_statistic():
    statistic = Recorder(correlation)
    result = bootstrap(statistic, X, Y, paired=True, rng=1)
    constant = sum(min(len(set(x)), len(set(y))) == 1 for x, y in statistic.points[1:10_000])
    assert result.value == near(0.795, 1e-3) and 0 < result.interval.low < result.interval.high <= 1
    assert "undefined-replicates" in codes(result) and result.details["undefined"] == constant > 0


def test_numpy_s_correlation():
    np = pytest.importorskip("numpy")
    with np.errstate(invalid="ignore"):
        text = message(
            "undefined-replicates",
            lambda x, y: np.corrcoef(x, y)[0, 1],
            [1, 1, 2, 2, 3],
            [1, 2, 2, 3, 3],
            paired=True,
        )
    assert "of 299 resamples" in text


def odds(x):
    return (len(x) - sum(x)) / sum(x) if any(x) else math.inf


def test_infinite_replicates_are_undefined_too_and_a_run_of_them_resumes(tmp_path):
    data, options = [1] * 3 + [0] * 27, {"rng": 1, "block_size": 1}
    whole = bootstrap(odds, data, n=300, **options)
    bootstrap(odds, data, n=150, checkpoint=tmp_path / "run.json", **options)
    assert bootstrap(odds, data, n=300, checkpoint=tmp_path / "run.json", **options) == whole
    fitted = parametric_bootstrap(odds, data, lambda x: mc.Bernoulli(mean(x)), n=300, rng=1)
    assert "undefined-replicates" in codes(whole) & codes(fitted) and whole.n == 300


def test_many_undefined_replicates_are_an_error_as_is_an_undefined_estimate():
    with pytest.raises(mc.SimulationError, match=r"of 299 resamples, such as \[0, 0.*seed 1"):
        bootstrap(odds, [1] + [0] * 29, n=299, rng=1)
    with pytest.raises(mc.SimulationError, match="on 9 of 9 resamples"):
        bootstrap(lambda x: 1 if len(set(x)) == 30 else math.nan, range(30), n=9, rng=1)
    with pytest.raises(mc.SimulationError, match="inf on the data"):
        bootstrap(odds, [0] * 30)
    with pytest.raises(ZeroDivisionError):
        bootstrap(lambda x: 1 / sum(x), [1] * 3 + [0] * 27, n=299, rng=1)
