"""A user's program, for `mypy --strict`. It is never run.

Each mistake has a comment that silences its error, and mypy reports any such comment that has no
error to silence. So this passes only if right code is accepted and wrong code is not.
"""

import math
from concurrent.futures import ThreadPoolExecutor

import mcref as mc


def model(x: float, c: float) -> float:
    return x * c


def right() -> list[float]:
    law, method = mc.Normal.between(1, 2), mc.Sobol() + mc.Importance(mc.Normal(4))
    result = mc.estimate(math.exp, law, n=1e5, max_n=1e6, method=method)
    chance = mc.probability(abs, law, above=1, n=1e5, confidence=0.9, executor=ThreadPoolExecutor())
    run = mc.simulate(model, {"x": law, "c": 3}, n=1e4, rng=1, progress=True, checkpoint="run.json")
    shares = mc.sensitivity(model, {"x": law, "c": 3}, n=1e4, abs_tol=None)
    resampled = mc.inference.bootstrap(max, law.sample(1e2), n=1e3, rng=1)
    mc.testing.assert_mean(abs, law, expected=1, n=1e4)
    mc.inference.bootstrap(len, [(1, "a"), (2, "b")], n=1e4, block_length="auto")
    mc.inference.bootstrap(len, [{"x": 1.5}, {"x": 2.5}], clusters=["a", "b"])
    mc.testing.assert_same_distribution(law.draw, law.draw, n=1e4)
    mc.testing.assert_independent(law.draw, n=1e4, false_alarm=1e-9)
    figures = [result, chance, run.quantile(0.9), shares.first["x"], resampled]
    return [mc.Normal().ppf(0.3), law.draw(1), run.range().low, *run.values, *map(float, figures)]


def chains() -> list[float]:
    pool = ThreadPoolExecutor()
    run = mc.mcmc.metropolis(
        model, {"x": 0, "c": 1}, n=1e4, warmup=1e3, executor=pool, progress=True
    )
    wrapped = mc.mcmc.Chains(run.draws, names=["x", "c"])
    return [run.estimate("x").value, run.quantile(0.9, 1).value, wrapped.summary()["c"].rhat]


def wrong() -> None:
    law = mc.Nromal()  # type: ignore[attr-defined]
    mc.intervals.wilsen(1, 2)  # type: ignore[attr-defined]
    mc.estimate(abs, law, confidnce=0.9)  # type: ignore[call-arg]
    mc.probability(bool, law, confidnce=0.9)  # type: ignore[call-arg]
    mc.quantile(abs, law, q=0.5, n="many")  # type: ignore[arg-type]
    mc.simulate(abs, law, seed=1)  # type: ignore[call-arg]
    mc.inference.bootstrap(max, [1, 2], abs_tol=0.1)  # type: ignore[call-arg]
    mc.mcmc.metropolis(abs, 0, n=9, checkpoint="run.json")  # type: ignore[call-arg]
    mc.inference.bootstrap(max, [1, 2], block_length="best")  # type: ignore[arg-type]
    mc.integrate(abs, (0, 1), method="sobol")  # type: ignore[arg-type]
    mc.Normal().ppf(0.3).upper()  # type: ignore[attr-defined]
    mc.simulate(abs, law).mean().valeu  # type: ignore[attr-defined]  # noqa: B018
