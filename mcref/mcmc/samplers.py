"""Three ways to build a Markov chain whose stationary law is the target p.

Metropolis-Hastings proposes a move from x to y with density q(y | x), and takes it with probability

    min(1, p(y) q(x | y) / (p(x) q(y | x)))

That makes the flow from x to y equal the flow back ("detailed balance"), and p's constant cancels.
Random-walk Metropolis is the case of a symmetric step, where q cancels too. Gibbs draws each
coordinate in turn from its law given the others, and is always accepted.

A chain shows only where it has been. To find out whether the target has another mode, pass
`starts` that lie far apart. There is then one chain for each, whatever `start` and `chains` are.

Your functions are given copies of the state, and what they return is copied. So they may change a
list, dict, array or dataclass in place, or reuse one, and only what they return counts.

The plain form is `metropolis` in mcref/textbook/chains.py.
"""

from __future__ import annotations

import copy
import math
from collections.abc import Iterable, Iterator
from itertools import count, islice
from random import Random
from typing import Any, Callable

from .. import _arguments as check
from .._errors import SimulationError
from ..generators.streams import RngLike, generator, seed_or_generator
from ..running.calls import Function
from ..summaries.autocorrelation import SHORTEST_SERIES
from ..transforms.normal import box_muller
from .chains import Chains

Walk = Iterator[tuple[Any, float]]  # each state, with the share of its proposals that were taken

_TARGET_RATE = 0.4  # the best in one dimension is 0.44, and the optimum is flat
_LEAST_WARMUP = 1000
_MOST_DRAWS = 10**8  # all are held in memory
_WATCHED_STEPS = 100


def metropolis(
    logpdf: Function,
    start: Any,
    *,
    n: int,
    step: float | Iterable[float] | None = None,
    warmup: int | None = None,
    chains: int = 4,
    rng: RngLike = None,
    starts: Iterable[Any] | None = None,
) -> Chains:
    """Random-walk Metropolis: n draws a chain, of a number or a tuple as `start` is.

    A draw moves each coordinate in turn by a normal step. `step` is its sd, for all coordinates or
    for each. If it is None, each is tuned during warm-up and then held fixed. `warmup` is by
    default n / 4, and at least 1,000.
    """
    logpdf = check.function("logpdf", logpdf)
    setup = _Setup(start, starts, n, warmup, chains, rng)
    vector = check.is_collection(setup.starts[0])
    setup.starts = [check.data("start", x if vector else [x]) for x in setup.starts]
    size = len(setup.starts[0])
    given = (
        list(check.items("step", step))
        if check.is_collection(step)
        else [1.0 if step is None else step] * size
    )
    steps = [check.positive("step", s) for s in given]
    if any(len(x) != size for x in (steps, *setup.starts)):
        raise ValueError(f"step and every start must have {size} coordinates")
    pack: Callable[[list[float]], Any] = tuple if vector else lambda x: x[0]
    for x in setup.starts:
        _check_start(logpdf, pack(x))
    tuning = setup.warmup if step is None else 0
    return setup.run("Metropolis", lambda x, rng: _walk(logpdf, x, pack, steps[:], tuning, rng))


def _walk(
    logpdf: Function, x: list[float], pack: Function, steps: list[float], tuning: int, rng: Random
) -> Walk:
    random, here = rng.random, _log_density(logpdf, "logpdf", pack(x))
    misses, turns = [0.0] * len(x), [1] * len(x)
    for t in count():
        taken = 0
        for i, old in enumerate(x):
            x[i] = old + steps[i] * box_muller(random(), random())[0]
            if math.isinf(x[i]):
                raise SimulationError("the chain ran off to infinity: logpdf has no finite total")
            there = _log_density(logpdf, "logpdf", pack(x))
            chance = math.exp(min(there - here, 0.0))
            if random() < chance:
                here, taken = there, taken + 1
            else:
                x[i] = old
            if t < tuning:
                # Robbins and Monro's rule, with Kesten's gain: it shrinks only when the correction
                # changes sign, so a step that is wrong by many powers of ten is mended quickly.
                miss = chance - _TARGET_RATE
                turns[i] += miss * misses[i] < 0
                misses[i] = miss
                steps[i] *= math.exp(2 * miss / math.sqrt(turns[i]))
        yield pack(x), taken / len(x)


def metropolis_hastings(
    logpdf: Function,
    start: Any,
    propose: Callable[[Any, Random], Any],
    log_proposal: Callable[[Any, Any], float] | None = None,
    *,
    n: int,
    warmup: int | None = None,
    chains: int = 4,
    rng: RngLike = None,
    starts: Iterable[Any] | None = None,
) -> Chains:
    """Metropolis-Hastings on states of any kind, discrete ones included.

    propose(x, rng) returns a new state. log_proposal(y, x) is log q(y | x), the density of
    proposing y from x; leave it out only if that is symmetric.
    """
    logpdf, propose = check.function("logpdf", logpdf), check.function("propose", propose)
    if log_proposal is not None:
        check.function("log_proposal", log_proposal)
    setup = _Setup(start, starts, n, warmup, chains, rng)
    for x in setup.starts:
        _check_start(logpdf, x)

    def walk(x: Any, rng: Random) -> Walk:
        here = _log_density(logpdf, "logpdf", x)
        while True:
            y = check.own_copy(propose(copy.deepcopy(x), rng))  # it may change any kind of x
            there = _log_density(logpdf, "logpdf", y)
            log_chance = there - here
            if log_proposal and there > -math.inf:
                forward = _log_density(log_proposal, "log_proposal", y, x)
                if forward == -math.inf:
                    shown = f"{check.show(y)} from {check.show(x)}"
                    raise SimulationError(f"log_proposal rules out {shown}, which was proposed", y)
                log_chance += _log_density(log_proposal, "log_proposal", x, y) - forward
            taken = rng.random() < math.exp(min(log_chance, 0.0))
            if taken:
                x, here = y, there
            yield x, taken

    return setup.run("Metropolis-Hastings", walk)


def gibbs(
    conditionals: Iterable[Callable[[tuple[Any, ...], Random], Any]],
    start: Iterable[Any],
    *,
    n: int,
    warmup: int | None = None,
    chains: int = 4,
    rng: RngLike = None,
    starts: Iterable[Any] | None = None,
) -> Chains:
    """Gibbs sampling. conditionals[i](state, rng) draws coordinate i, given the others."""
    draws = [
        check.function("each conditional", c) for c in check.items("conditionals", conditionals)
    ]
    setup = _Setup(start, starts, n, warmup, chains, rng)
    setup.starts = [list(check.items("start", x)) for x in setup.starts]
    for x in setup.starts:
        if len(x) != len(draws) or not x or any(map(_is_bad_number, x)):
            raise ValueError(
                f"start must have a finite value for each of {len(draws)} conditionals, got {x!r}"
            )

    def walk(x: list[Any], rng: Random) -> Walk:
        while True:
            for i, draw in enumerate(draws):
                state = tuple(x)
                x[i] = check.own_copy(draw(check.own_copy(state), rng))
                if _is_bad_number(x[i]):
                    message = f"conditionals[{i}] returned {x[i]!r} at {check.show(state)}"
                    raise SimulationError(message, state)
            yield tuple(x), 1.0

    return setup.run("Gibbs", walk)


class _Setup:
    """The arguments that all three samplers share. Chain c draws from stream c of the seed."""

    def __init__(
        self, start: Any, starts: Any, n: int, warmup: int | None, chains: int, rng: RngLike
    ) -> None:
        if starts is None:
            start = list(start) if isinstance(start, Iterator) else start
            starts = [start] * check.count("chains", chains, 1, _MOST_DRAWS // SHORTEST_SERIES)
        self.starts = list(map(check.own_copy, check.items("starts", starts)))
        check.enough("starts", len(self.starts), 1)
        self.n = check.count("n", n, SHORTEST_SERIES, _MOST_DRAWS // len(self.starts))
        warmup = max(self.n // 4, _LEAST_WARMUP) if warmup is None else warmup
        self.warmup = check.size("warmup", warmup)
        self.source = seed_or_generator(rng)

    def run(self, method: str, walk: Callable[[Any, Random], Walk]) -> Chains:
        seed = None if isinstance(self.source, Random) else self.source
        draws, rates = [], []
        try:
            for c, start in enumerate(self.starts):
                steps = _watched(walk(start, generator(self.source, c)))
                states, taken = zip(*islice(steps, self.warmup, self.warmup + self.n))
                draws.append(states)
                rates.append(math.fsum(taken) / self.n)
        except SimulationError as error:
            error.seed = seed
            raise
        return Chains(draws, rates, seed, method)


def _watched(steps: Walk) -> Walk:
    """An object of a plain class may be a label, so it is not copied: it must stay as drawn."""
    last, attributes = None, _attributes(None)
    for state, taken in islice(steps, _WATCHED_STEPS):
        if _attributes(last) != attributes:
            raise SimulationError(
                f"an object in the state {check.show(last)} was changed after it was drawn. "
                "Return a new object each time, or make its class a dataclass, which is copied",
                last,
            )
        last, attributes = state, _attributes(state)
        yield state, taken
    yield from steps


def _attributes(x: Any) -> object:
    if isinstance(x, (list, tuple, dict)):
        return list(map(_attributes, x.values() if isinstance(x, dict) else x))
    names = [*getattr(x, "__dict__", ()), *getattr(x, "__slots__", ())]
    return [repr(getattr(x, name, None)) for name in names]


def _is_bad_number(x: Any) -> bool:
    return x is None or not math.isfinite(check.as_float(x) or 0.0)


def _log_density(function: Function, name: str, *states: Any) -> float:
    value = function(*check.own_copy(states))
    log_p = value if type(value) is float else check.as_float(value)
    if log_p is None or not log_p < math.inf:
        point = states[0] if len(states) == 1 else states
        raise SimulationError(
            f"{name} returned {check.show(value)} at {check.show(point)}; it must return a real "
            "number, or -inf where there is no mass",
            point,
        )
    return log_p


def _check_start(logpdf: Function, start: Any) -> None:
    value = logpdf(check.own_copy(start))
    if (log_p := check.as_float(value)) is None or not math.isfinite(log_p):
        raise ValueError(
            f"start must lie where logpdf is finite, got {check.show(start)}, "
            f"where it is {check.show(value)}"
        )
