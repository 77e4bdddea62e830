"""The draws of several Markov chains, and estimates from them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from .. import _arguments as check
from .._errors import SimulationError
from .._frozen import Frozen
from ..checks.review import Review
from ..estimation.questions.summarize import series_mean
from ..estimation.result import Estimate, announce
from ..running.calls import Function, finite_values
from ..summaries.autocorrelation import SHORTEST_SERIES, Series, effective_size, standardized
from ..summaries.moments import summarize_block
from .mixing import neighbours_alike, poor_mixing, split_rhat

_TRANSPOSED = (
    "They may be transposed: draws[c][t] must be chain c at step t, so if each row is a step, "
    "pass zip(*draws)."
)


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
        given = (check.items("each chain", chain) for chain in check.items("draws", draws))
        chains = tuple(tuple(map(check.own_copy, chain)) for chain in given)
        if len(lengths := set(map(len, chains))) != 1:
            raise ValueError(f"draws must be chains of one length, got lengths {sorted(lengths)}")
        if len(chains[0]) < SHORTEST_SERIES <= len(chains):
            raise ValueError(
                f"each chain must hold at least {SHORTEST_SERIES} values, got {len(chains):,} "
                f"chains of {len(chains[0])}. {_TRANSPOSED}"
            )
        check.enough("each chain", len(chains[0]), SHORTEST_SERIES)
        rates = tuple(check.data("acceptance_rates", acceptance_rates, least=0))
        self._freeze(draws=chains, acceptance_rates=rates, seed=seed, method=method)

    def estimate(self, f: Function | None = None, *, confidence: float = 0.95) -> Estimate:
        """The mean of f(state), or of the state, with an error that allows for autocorrelation.

        `details` gives the effective sample size `ess` and the split `rhat`.
        """
        confidence, series = check.level("confidence", confidence), self._values(f)
        values = [x for chain in series for x in chain]
        stats = summarize_block(values)
        review = Review("Raise n.", "Estimate a probability instead.")
        scores = standardized(series)
        ess, rhat = effective_size(series), split_rhat(scores)
        self._review_mixing(review, scores, ess)
        finding = series_mean(stats, ess, values, confidence)
        finding = finding._replace(details={**finding.details, "rhat": rhat})
        result = finding.report(review, stats.n, self.method, self.seed)
        announce(result.warnings)
        return result

    def _values(self, f: Function | None) -> list[list[float]]:
        if f is None and check.as_float(self.draws[0][0]) is None:
            raise TypeError("f must be given where states are not numbers, as in lambda x: x[0]")
        f = float if f is None else check.function("f", f)
        own = check.own_copy
        try:
            return [finite_values("f", [own(f(own(x))) for x in c], [list(c)]) for c in self.draws]
        except SimulationError as error:
            error.seed = self.seed
            raise

    def _review_mixing(self, review: Review, scores: Series, ess: float) -> None:
        chains, steps = len(self.draws), len(self.draws[0])
        in_doubt = len(self.acceptance_rates) != chains  # a rate for each row settles the layout
        alike = in_doubt and neighbours_alike(scores)
        seen: str | None
        if alike:
            seen = f"each of the {chains:,} chains of {steps:,} draws resembles the next"
        elif stuck := sum(map(_never_moved, self.draws)):
            seen = f"{stuck} of {chains} chains never moved"
        else:
            seen = poor_mixing(scores, ess)
        if seen:
            advice = "Raise n and warmup, change the step or the proposal, and look at "
            advice += "plots.path(chains)."
            if alike or (in_doubt and chains > steps):
                advice = f"{_TRANSPOSED} If not: {advice.lower()}"
            review.warn("not-converged", f"{seen}, so the interval does not hold. {advice}")


def _never_moved(chain: tuple[Any, ...]) -> bool:
    return all(_same(state, chain[0]) for state in chain)


def _same(first: Any, second: Any) -> bool:
    try:
        return bool(first == second)
    except ValueError:  # an array compares entry by entry, even inside a tuple, dict or dataclass
        parts = _parts(first), _parts(second)
        return len(parts[0]) == len(parts[1]) and all(map(_same, *parts))


def _parts(state: Any) -> list[Any]:
    if isinstance(state, Mapping):
        return list(state.values())
    return list(state if check.is_collection(state) else getattr(state, "__dict__", {}).values())
