"""Importance weights, target(x) / proposal(x), as differences of logs."""

from __future__ import annotations

import math
from typing import Any

from ... import _arguments as check
from ..._errors import SimulationError
from ...distributions.base import CONTINUOUS, COUNTABLE, LABEL, VECTOR, Distribution
from ...distributions.density import Density
from ...distributions.window import log_between
from ..problem import Columns, Inputs, Problem, apply, as_inputs, point_at, refuse, select
from .base import MeanPlan, Method

# Just which draws round onto a pole depends on the sampler, so the mass there must matter little.
_LOG_SLIVER = math.log(1e-3)


class Reweighting(Method):
    """A method that draws from a proposal in place of the inputs."""

    proposal: Any

    def __init__(self, proposal: Inputs) -> None:
        laws = as_inputs("proposal", proposal)
        if not laws:
            raise TypeError("proposal must be a distribution or a list of them, got None")
        self._freeze(proposal=laws if isinstance(proposal, (list, tuple)) else proposal)


class WeightedPlan(MeanPlan):
    def __init__(self, method: Reweighting, problem: Problem) -> None:
        super().__init__(method, problem)
        self.proposals = as_inputs("proposal", method.proposal)
        targets = problem.inputs
        self.joint = len(targets) == 1 and isinstance(targets[0], Density)  # of all the arguments
        if not self.joint and len(targets) != len(self.proposals):
            raise ValueError(
                f"proposal must have the shape of the inputs, {len(targets)} distribution(s), "
                f"got {len(self.proposals)}"
            )
        for target, proposal in zip(targets * len(self.proposals), self.proposals):
            if target != proposal:
                _check_pair(target, proposal)

    def propose(self, size: int, rng: Any) -> tuple[Columns, list[float]]:
        """Of `size` draws from the proposal, those that have any weight, and their log weights."""
        points = [law._sample(size, rng) for law in self.proposals]
        above, below = self.log_densities(points)
        # A draw can round onto an end where the proposal's density is 0. It counts for nothing.
        logs = [p - q if q > -math.inf < p else -math.inf for p, q in zip(above, below)]
        if not check.all_finite(logs):
            for i, log_weight in enumerate(logs):
                if not log_weight < math.inf:
                    point = point_at(points, i)
                    message = f"the target's density is infinite at the input {check.show(point)}"
                    raise SimulationError(f"{message}, so it has no weight", point)
            live = [log_weight > -math.inf for log_weight in logs]
            *points, logs = select([*points, logs], live)
        return points, logs

    def log_densities(self, points: Columns) -> tuple[list[float], list[float]]:
        """The target's and the proposal's, leaving out the inputs on which the two agree."""
        if self.joint:
            above = [_target_logs(self.problem.inputs[0], points)]
            below = [list(map(law.logpdf, x)) for law, x in zip(self.proposals, points)]
        else:
            triples = zip(self.problem.inputs, self.proposals, points)
            changed = [(target, law, x) for target, law, x in triples if target != law]
            above = [_target_logs(target, [x]) for target, _, x in changed]
            below = [list(map(law.logpdf, x)) for _, law, x in changed]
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
    logs: list[Any] = apply(target.logpdf, points)
    if isinstance(target, Density) and not check.all_finite(logs):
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
    if isinstance(target, Distribution) and len({target._width, proposal._width} - {0}) > 1:
        raise ValueError(f"proposal must have {target._width} coordinates, got {proposal!r}")


def _sort(law: Distribution) -> str:
    if law._kind in (VECTOR, LABEL):
        return f"a law of {law._kind}s"
    return "discrete" if law._kind in COUNTABLE else "continuous"
