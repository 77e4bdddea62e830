"""Importance weights, target(x) / proposal(x), as differences of logs."""

from __future__ import annotations

import math
from collections.abc import Mapping
from operator import sub
from typing import Any

from .. import _arguments as check
from .._errors import SimulationError
from ..distributions.base import CONTINUOUS, COUNTABLE, LABEL, VECTOR, Distribution
from ..distributions.density import Density
from ..distributions.window import log_between
from ..running.calls import Columns, apply, point_at, refuse
from .inputs import as_laws
from .methods.base import Proposed
from .question import Question

# Just which draws round onto a pole depends on the sampler, so the mass there must matter little.
_LOG_SLIVER = math.log(1e-3)


def proposal_for(asked: Question, weights: Proposed) -> Proposal:
    """The user's proposal, matched to the question's inputs."""
    if weights._normalized and not asked.normalizable:
        raise ValueError(
            "SelfNormalized needs finite bounds, for an infinite range has no total mass to "
            "normalise by: use Importance"
        )
    given = asked.inputs[: len(asked.inputs) - asked.hidden]
    if not isinstance(weights.proposal, Mapping):
        laws = as_laws("proposal", weights.proposal)
    elif asked.names:
        laws = as_laws("proposal", asked.names.changed(given, weights.proposal))
    else:
        raise ValueError("proposal is a dict, so the inputs must be a dict too")
    if len(laws) != len(given) and not (len(given) == 1 and isinstance(given[0], Density)):
        raise ValueError(
            f"proposal must have the shape of the inputs, {len(given)} distribution(s), "
            f"got {len(laws)}"
        )
    return Proposal(asked.inputs, laws + asked.inputs[len(given) :])


class Proposal:
    """The `laws` that are drawn from in place of the `targets`, one for each argument."""

    def __init__(self, targets: tuple[Any, ...], laws: tuple[Distribution, ...]) -> None:
        self.targets, self.laws = targets, laws
        self.joint = len(targets) == 1 and isinstance(targets[0], Density)  # of all the arguments
        for target, law in zip(targets * len(laws), laws):
            if target != law:
                _check_pair(target, law)

    def weigh(self, points: Columns) -> tuple[Columns, list[float]]:
        """The points, and log(target / proposal) at each; minus infinity where it has no weight."""
        above, below = self.log_densities(points)
        if check.all_finite(logs := list(map(sub, above, below))):
            return points, logs
        # A draw can round onto an end where the proposal's density is 0. It counts for nothing.
        logs = [p - q if q > -math.inf < p else -math.inf for p, q in zip(above, below)]
        for i, log_weight in enumerate(logs):
            if not log_weight < math.inf:
                point = point_at(points, i)
                message = f"the target's density is infinite at the input {check.show(point)}"
                raise SimulationError(f"{message}, so it has no weight", point)
        return points, logs

    def log_densities(self, points: Columns) -> tuple[list[float], list[float]]:
        """The target's and the proposal's, leaving out the inputs on which the two agree."""
        if self.joint:
            above = [_target_logs(self.targets[0], points)]
            below = [law._logpdfs(x) for law, x in zip(self.laws, points)]
        else:
            triples = zip(self.targets, self.laws, points)
            changed = [(target, law, x) for target, law, x in triples if target != law]
            above = [_target_logs(target, [x]) for target, _, x in changed]
            below = [law._logpdfs(x) for _, law, x in changed]
            for (target, law, x), p, q in zip(changed, above, below):
                if math.inf in p and all(map(_has_cdf, (target, law))):
                    _weigh_poles(target, law, x, p, q)
        return _sum(above, len(points[0])), _sum(below, len(points[0]))


def _weigh_poles(
    target: Distribution, law: Distribution, x: list[float], p: list[float], q: list[float]
) -> None:
    """Where draws round onto a pole, put the masses that do so in place of the densities."""
    poles = {at for at, log_density in zip(x, p) if log_density == math.inf}
    masses = {at: (_log_mass_at(target, at), _log_mass_at(law, at)) for at in poles}
    for i, at in enumerate(x):
        if at in masses and masses[at][0] < _LOG_SLIVER:
            p[i], q[i] = masses[at]


def _has_cdf(law: Distribution) -> bool:
    return law._kind == CONTINUOUS and "cdf" in law._offers


def _log_mass_at(law: Distribution, x: float) -> float:
    return log_between(law, math.nextafter(x, -math.inf), math.nextafter(x, math.inf))


def _sum(terms: list[list[float]], size: int) -> list[float]:
    if len(terms) <= 1:
        return terms[0] if terms else [0.0] * size
    return [-math.inf if -math.inf in logs else sum(logs) for logs in zip(*terms)]


def _target_logs(target: Distribution | Density, points: Columns) -> list[float]:
    if isinstance(target, Distribution):
        return target._logpdfs(points[0])
    logs: list[Any] = apply(target.logpdf, points)
    if not check.all_finite(logs):
        for i, value in enumerate(logs):
            logs[i] = check.as_float(value)
            if logs[i] is None or not logs[i] < math.inf:
                refuse("logpdf", value, "a real number, or -inf where there is no mass", points, i)
    return logs


def _check_pair(target: Distribution | Density, proposal: Distribution) -> None:
    for law in (proposal, target):
        if isinstance(law, Distribution) and "pdf" not in law._offers:
            raise ValueError(f"importance weights need a pdf, and {law!r} has none")
    if isinstance(target, Distribution) and (wanted := _sort(target)) != _sort(proposal):
        raise ValueError(
            f"proposal must be {wanted} like its target {target!r}, "
            f"got {proposal!r}, which is {_sort(proposal)}"
        )
    if isinstance(target, Distribution) and len({_length(target), _length(proposal)} - {0}) > 1:
        raise ValueError(f"proposal must have {_length(target)} coordinates, got {proposal!r}")


def _length(law: Distribution) -> int:
    return getattr(law, "size", law._width)


def _sort(law: Distribution) -> str:
    if law._kind == VECTOR and law._coordinate._kind in COUNTABLE:
        return "a law of discrete data sets"
    if law._kind in (VECTOR, LABEL):
        return f"a law of {law._kind}s"
    return "discrete" if law._kind in COUNTABLE else "continuous"
