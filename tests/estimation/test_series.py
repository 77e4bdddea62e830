"""`summarize` on a series. Each seeded check would fail by chance on under 1 seed in 100."""

import math
import statistics
from itertools import chain

import pytest
from hypothesis import given, strategies as st

import mcref as mc
from mcref.checks.dependence import Batches
from mcref.generators import stream
from mcref.mcmc import Chains
from mcref.summaries.autocorrelation import Condensed
from tests.support import agrees, codes, mean, near, silently
from tests.tools.inference_coverage import autoregression, faint_drift, queue

Z = mc.Normal()


def made(make, seed=1):
    return make(stream(seed, 0))


def test_the_waits_in_a_queue():
    waits = made(queue(100_000))
    with pytest.warns(mc.ReliabilityWarning, match="dependent-draws.*dependent=True"):
        mc.summarize(iter(waits))
    result = mc.summarize(iter(waits), dependent=True)
    # For M/M/1, n Var(mean) = r (2 + 5 r - 4 r^2 + r^3) / (1 - r)^4, which is 1976 at r = 0.8.
    assert agrees(result, 4) and result.stderr == near(math.sqrt(1976 / 100_000), 0.5)
    assert result.value == near(mean(waits)) and result.n == 100_000
    assert agrees(mc.summarize(waits, dependent=True, q=0.9), 5 * math.log(8))


SERIES = {
    "each value twice": lambda: [x for x in Z.sample(200, 1) for _ in range(2)],
    "eight series interleaved": lambda: list(
        chain.from_iterable(zip(*(made(autoregression(0.9, 500), seed) for seed in range(8))))
    ),
    "a faint drift": lambda: made(faint_drift(50_000)),
    "a small step half way": lambda: Z.sample(2000, 1) + mc.Normal(0.35).sample(2000, 2),
    "a late start": lambda: Z.sample(5000, 1) + made(autoregression(0.9, 20_000)),
    "heavy tails": lambda: [math.exp(5 * x) for x in made(autoregression(0.6, 500))],
    "huge values": lambda: [3e307 * x for x in made(autoregression(0.6, 500))],
    "one burst of events": lambda: [400 < i < 420 for i in range(1000)],
    "sorted only within a chunk": lambda: sorted(Z.sample(4096, 1)) * 2,
}


@pytest.mark.parametrize("name", SERIES)
@pytest.mark.parametrize("q", [None, 0.5])
def test_a_series_passed_as_independent_draws(name, q):
    assert "dependent-draws" in codes(silently(mc.summarize, SERIES[name](), q=q))


def test_bursts_of_large_values_matter_to_a_quantile_and_not_to_a_mean():
    bursts = [z * (1 + 9 * (i // 200 % 5 == 0)) for i, z in enumerate(Z.sample(4000, 1))]
    assert "dependent-draws" in codes(silently(mc.summarize, bursts, q=0.95))
    assert "dependent-draws" not in codes(silently(mc.summarize, made(autoregression(-0.5, 999))))


@pytest.mark.parametrize("q", [None, 0.3])
def test_sorted_values_get_no_warning(q):
    for values in (sorted(Z.sample(9000, 1)), sorted(mc.Poisson(2).sample(9000, 1), reverse=True)):
        assert not mc.summarize(iter(values), q=q).warnings


@given(st.lists(st.lists(st.integers(0, 9), max_size=40), max_size=5))
def test_batches_do_not_depend_on_how_the_stream_is_cut(blocks):
    batches, values = Batches(), list(chain.from_iterable(blocks))
    for block in blocks:
        batches.update(block)
    assert batches.is_sorted == (values in (sorted(values), sorted(values, reverse=True)))
    for level, means in enumerate(batches.means):
        size = 4**level
        starts = range(0, len(values) - size + 1, size)
        assert list(means) == [mean(values[i : i + size]) for i in starts]


def test_a_condensed_series_holds_the_means_and_starts_of_its_batches():
    series = Condensed()
    for start in range(0, 70_007, 10_001):
        series.update(list(range(start, start + 10_001)))
    size = series.batch
    assert size > 1 and list(series.thinned) == list(range(0, size * len(series.means), size))
    assert list(series.means) == [x + (size - 1) / 2 for x in series.thinned]
    assert 70_007 - 2 * size < size * len(series.means) <= series.stats.n == 70_007


@pytest.mark.parametrize("phi", [-0.5, 0, 0.9])
def test_the_error_of_an_autoregression(phi):
    """Each tolerance is over four standard errors."""
    values = made(autoregression(phi, 40_000))
    result = mc.summarize(values, dependent=True)
    assert result.stderr == near(math.sqrt((1 + phi) / (1 - phi) / 40_000), 0.25)
    # Two normals of correlation r lie on one side of 0 with correlation 2 asin(r) / pi.
    tau = 1 + 2 * sum(2 * math.asin(phi**lag) / math.pi for lag in range(1, 200))
    median = mc.summarize(values, dependent=True, q=0.5)
    assert median.stderr == near(math.sqrt(tau * math.pi / 2 / 40_000), 0.35)
    assert median.value == near(statistics.median(values), 1e-9)


@pytest.mark.parametrize("q", [None, 0.5])
def test_the_gain_of_a_series_is_its_effective_size_over_its_length(q):
    result = mc.summarize(made(autoregression(0.5, 3000)), dependent=True, q=q)
    assert result.variance_reduction == near(result.details["ess"] / 3000)
    assert result.variance_reduction < 1


def test_a_series_is_summarized_as_one_chain_is():
    values = made(autoregression(0.5, 3001))
    expected = Chains([values]).estimate().interval
    assert tuple(mc.summarize(values, dependent=True).interval) == near(tuple(expected), 1e-9)


@pytest.mark.parametrize("q", [None, 0.5, 0.99])
def test_a_series_too_short_for_its_correlation(q):
    for values in (made(autoregression(0.999, 2000)), range(10_000), [1, 5, 2, 4]):
        assert "few-effective-draws" in codes(silently(mc.summarize, values, dependent=True, q=q))


@pytest.mark.parametrize("q", [None, 0.5])
def test_awkward_series(q):
    assert "constant-output" in codes(silently(mc.summarize, [2.5] * 99, dependent=True, q=q))
    values = made(autoregression(0.5, 999))
    small, large = (
        mc.summarize([x * k for x in values], dependent=True, q=q) for k in (1, 2.0**1020)
    )
    assert large.stderr == near(small.stderr * 2.0**1020, 1e-9)
    with pytest.raises(ValueError, match="at least 4 values, got 3"):
        mc.summarize([1, 2, 3], dependent=True, q=q)
    with pytest.raises(TypeError, match="dependent must be True or False"):
        mc.summarize(values, dependent="yes", q=q)


def test_a_quantile_at_a_tied_top_value_sees_the_runs_below_it():
    on = [i // 100 % 5 > 0 for i in range(2000)]
    assert silently(mc.summarize, on, dependent=True, q=0.5).details["ess"] < 100


@pytest.mark.parametrize("dependent", [False, True])
def test_a_mean_does_not_hold_its_values(dependent):
    tracemalloc, block = pytest.importorskip("tracemalloc"), Z.sample(4096, 1)

    def held(blocks):
        def values():
            for _ in range(blocks):
                yield from block
            sizes.append(tracemalloc.get_traced_memory()[0])
            tracemalloc.stop()

        sizes = []
        tracemalloc.start()
        silently(mc.summarize, values(), dependent=dependent)
        return sizes[0]

    assert held(50) - held(10) < 40 * 4096 * 8 / 4
