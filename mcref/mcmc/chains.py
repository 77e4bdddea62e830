"""The draws of several Markov chains, and estimates from them."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

from .. import _arguments as check
from .._errors import SimulationError
from .._frozen import Frozen
from ..checks.constant import check_constant
from ..checks.review import Review
from ..checks.tails import check_tails
from ..checks.watched import watch
from ..estimation.finding import Finding, t_interval
from ..estimation.result import Estimate, announce
from ..running.calls import Function, finite_values
from ..summaries.moments import summarize_block
from .mixing import halves, split_rhat, variance_of_mean

SHORTEST_CHAIN = 4  # two halves, each with a variance
_TAIL_SAMPLE = 1000
_HIGHEST_RHAT = 1.05
_LOWEST_ESS = 50  # with fewer, neither R-hat nor the autocorrelations can be measured


class Chains(Frozen):
    """`draws[c][t]` is the state of chain c at step t, after warm-up.

    `acceptance_rates` has one entry for each chain. Chains made elsewhere may be passed in.
    """

    draws: tuple[tuple[Any, ...], ...]
    acceptance_rates: tuple[float, ...]
    seed: int | None
    method: str

    def __init__(
        self,
        draws: Iterable[Iterable[Any]],
        acceptance_rates: Iterable[float] = (),
        seed: int | None = None,
        method: str = "MCMC",
    ) -> None:
        chains = tuple(tuple(check.items("each chain", c)) for c in check.items("draws", draws))
        if len(set(map(len, chains))) != 1:
            raise ValueError(f"draws must be chains of one length, got {list(map(len, chains))}")
        check.enough("each chain", len(chains[0]), SHORTEST_CHAIN)
        rates = tuple(check.data("acceptance_rates", acceptance_rates, least=0))
        self._freeze(draws=chains, acceptance_rates=rates, seed=seed, method=method)

    def estimate(self, f: Function | None = None, *, confidence: float = 0.95) -> Estimate:
        """The mean of f(state), or of the state, with an error that allows for autocorrelation.

        `details` gives the effective sample size `ess` and the split `rhat`.
        """
        confidence, series = check.level("confidence", confidence), self._values(f)
        values = [x for chain in series for x in chain]
        stats, review = (
            summarize_block(values),
            Review("Raise n.", "Estimate a probability instead."),
        )
        mean, sd = stats.mean, stats.sd
        ess, rhat, worst = float(stats.n), 1.0, 1.0
        if sd:
            parts = halves([[(x / 2 - mean / 2) / (sd / 2) for x in chain] for chain in series])
            ess = 1 / max(variance_of_mean(parts), 1 / (stats.n * math.log10(stats.n)))
            rhat = split_rhat(parts)
            # Chains may agree in their centres and not in their spreads (Vehtari and others, 2021).
            worst = max(rhat, split_rhat([list(map(abs, part)) for part in parts]))
        self._review_mixing(review, ess, worst)
        check_constant(review, stats)
        # The tail checks expect independent values, and enough of them to fit.
        thinned = values[:: max(1, min(math.ceil(stats.n / ess), stats.n // _TAIL_SAMPLE))]
        check_tails(review, watch(thinned))
        # The error itself rests on about a quarter as many independent pieces.
        stderr, df = sd / math.sqrt(ess), max(ess / 4, 1)
        interval, details = t_interval(mean, stderr, df, confidence), {"ess": ess, "rhat": rhat}
        finding = Finding(mean, stderr, interval, ess / stats.n, details)
        result = finding.report(review, stats.n, self.method, self.seed)
        announce(result.warnings)
        return result

    def _values(self, f: Function | None) -> list[list[float]]:
        if f is None and check.as_float(self.draws[0][0]) is None:
            raise TypeError("f must be given where states are not numbers, as in lambda x: x[0]")
        f = float if f is None else check.function("f", f)
        try:
            return [finite_values("f", [f(x) for x in c], [list(c)]) for c in self.draws]
        except SimulationError as error:
            error.seed = self.seed
            raise

    def _review_mixing(self, review: Review, ess: float, rhat: float) -> None:
        stuck = sum(_never_moved(chain) for chain in self.draws)
        if stuck:
            seen = f"{stuck} of {len(self.draws)} chains never moved"
        elif rhat > _HIGHEST_RHAT:
            seen = f"the chains disagree in centre or spread (R-hat is {rhat:.3g}, not near 1)"
        elif ess < _LOWEST_ESS:
            seen = f"the chains moved so slowly that their effective sample size is {ess:.3g}"
        else:
            return
        review.warn(
            "not-converged",
            f"{seen}, so the interval does not hold. Raise n and warmup, change the step or the "
            "proposal, and look at plots.path(chains).",
        )


def _never_moved(chain: tuple[Any, ...]) -> bool:
    return all(_same(state, chain[0]) for state in chain)


def _same(first: Any, second: Any) -> bool:
    try:
        return bool(first == second)
    except ValueError:  # an array compares entry by entry, even inside a tuple
        return all(map(_same, first, second))
