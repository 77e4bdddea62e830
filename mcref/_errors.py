"""The one public exception, and the one warning."""

from __future__ import annotations


class SimulationError(RuntimeError):
    """A run cannot go on.

    `input` is the offending input, where there is one, and `seed` replays the run. The runner fills
    in the seed, because a sampler that fails does not know it.
    """

    def __init__(self, message: str, input: object = None, seed: int | None = None) -> None:
        super().__init__(message)
        self.input = input
        self.seed = seed

    def __str__(self) -> str:
        message = super().__str__()
        return message if self.seed is None else f"{message} (seed {self.seed})"


class ReliabilityWarning(UserWarning):
    """An estimate's interval should not be trusted as it stands."""
