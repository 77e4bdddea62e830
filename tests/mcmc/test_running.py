"""Executors and progress change nothing in the draws."""

import random
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import pytest

import mcref as mc
from mcref import mcmc
from tests.support import codes, never, quiet

RUN = {"n": 600, "warmup": 500, "chains": 3, "rng": 1}


def bell(x):
    return -x * x / 2


def nudge(x, rng):
    return x + rng.random() - 0.5


def uniform(state, rng):
    return rng.random()


def own_noise(noise, state, rng):
    return noise.random()


SAMPLERS = {
    "steps": partial(mcmc.metropolis, bell, 0),
    "covariance": partial(mcmc.metropolis, bell, {"x": 0}),
    "metropolis_hastings": partial(mcmc.metropolis_hastings, bell, 0, nudge),
    "gibbs": partial(mcmc.gibbs, [uniform], [0]),
}
each_sampler = pytest.mark.parametrize("sample", SAMPLERS.values(), ids=SAMPLERS)


@pytest.fixture(scope="module", params=[None, ThreadPoolExecutor, ProcessPoolExecutor])
def executor(request):
    pool = request.param and request.param(2)
    yield pool
    if pool:
        pool.shutdown()


@each_sampler
def test_the_draws_are_the_same_and_progress_counts_steps(sample, executor):
    seen = []
    assert sample(executor=executor, progress=lambda *x: seen.append(x), **RUN) == sample(**RUN)
    assert seen == sorted(set(seen)) and seen[-1] == (3300, 3300)
    assert len(seen) == (3 if executor else 9)


def test_the_bar(capsys):
    mcmc.metropolis(bell, 0, progress=True, **RUN)
    assert "100%  3,300 of 3,300" in capsys.readouterr().err


@quiet
def test_noise_that_workers_would_repeat_is_noticed():
    conditionals = [partial(own_noise, random.Random(1))]
    with ProcessPoolExecutor(1) as pool:
        with pytest.warns(mc.ReliabilityWarning, match="irreproducible"):
            chains = mcmc.gibbs(conditionals, [0], executor=pool, **RUN)
        with pytest.raises(TypeError, match="cannot be pickled"):
            mcmc.metropolis(lambda x: -x * x, 0, n=9, executor=pool)
    assert "irreproducible" in codes(chains.estimate(0))


def test_new_objects_are_not_taken_for_noise():
    class Plain:
        def __init__(self, x):
            self.x = x

    with ThreadPoolExecutor(1) as pool:
        chains = mcmc.gibbs([lambda s, rng: Plain(rng.random())], [Plain(0)], executor=pool, **RUN)
    assert not chains.estimate(lambda s: s[0].x).warnings


@each_sampler
@pytest.mark.parametrize(
    "options, error, message",
    [
        ({"checkpoint": "run.json"}, ValueError, "cannot use checkpoint.*any object"),
        ({"rel_tol": 0.1}, ValueError, "cannot use rel_tol.*give n"),
        ({"confidence": 0.9}, ValueError, "cannot use confidence"),
        ({"seed": 1}, TypeError, "did you mean rng"),
        ({"executor": never}, TypeError, "executor must be"),
        ({"executor": ThreadPoolExecutor(), "rng": random.Random(1)}, ValueError, "must be a seed"),
    ],
)
def test_refusals(sample, options, error, message):
    with pytest.raises(error, match=message):
        sample(n=9, **options)
