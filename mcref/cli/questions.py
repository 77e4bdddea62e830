"""The commands that estimate something from a formula."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Mapping
from contextlib import suppress
from functools import partial, reduce
from operator import add
from typing import Any, Callable

from .. import estimate, integrate, plots, probability, quantile
from .._errors import SimulationError
from ..estimation import comparison
from ..estimation.methods import exported as methods
from ..estimation.methods.base import Controls, Weights
from ..estimation.question import Question
from ..estimation.questions.integrals import Integral
from ..estimation.result import Estimate
from ..plots.canvas import stacked
from ..running.settings import DEFAULT_N, Settings
from ..transforms.sobol import MOST_DIMENSIONS
from . import terms
from .formula import Formula
from .output import check_picture_path, print_json, print_results
from .workers import pool

_QUESTIONS: dict[str, Callable[..., Estimate]] = {
    "estimate": estimate,
    "probability": probability,
    "integrate": integrate,
    "quantile": quantile,
}


def _read(args: Namespace, integral: bool) -> tuple[Question, list[Any], dict[Any, Any]]:
    """The problem, its ranges or distributions as given, and the law behind each name."""
    given: Mapping[Any, Any] = (terms.ranges if integral else terms.inputs)(args.inputs)
    f, domain = Formula(args.formula, list(given)), list(given.values())
    problem = Integral(f, domain) if integral else Question(f, domain)
    return problem, domain, dict(zip(given, problem.inputs))


def _chosen(args: Namespace, laws: Mapping[Any, Any]) -> list[methods.Method]:
    """The methods that were named, and those that --control and --proposal imply."""
    chosen = [terms.method(name, args.control, args.proposal, laws) for name in args.method]
    used = [part for method in chosen for part in method._parts]
    if args.control and not any(isinstance(part, Controls) for part in used):
        chosen.append(terms.control_variates(args.control, list(laws)))
    if args.proposal and not any(isinstance(part, Weights) for part in used):
        chosen.append(methods.Importance(terms.proposals(args.proposal, laws)))
    return chosen


def _options(args: Namespace, executor: Any) -> dict[str, Any]:
    progress = sys.stderr.isatty()
    shared = {"n": args.n, "rng": args.seed, "confidence": args.confidence}
    if args.seed is not None and args.seed < 0:
        raise ValueError(f"--seed must be at least 0, got {args.seed}")
    return {**shared, "executor": executor, "progress": progress}


def ask(args: Namespace) -> None:
    """estimate, probability, integrate and quantile."""
    problem, domain, laws = _read(args, integral=args.command == "integrate")
    method = reduce(add, _chosen(args, laws) or [methods.Plain()])
    check_picture_path(args.plot, args.checkpoint)
    question = partial(_QUESTIONS[args.command], problem.f, domain, method=method)
    levels = terms.levels(getattr(args, "q", None))
    if len(levels) > 1 and args.checkpoint:
        raise ValueError("a checkpoint holds one quantile: give each -q its own command and file")
    asked = {q: question if q is None else partial(question, q=q) for q in levels}
    extra = {name: getattr(args, name) for name in ("abs_tol", "rel_tol", "max_n", "checkpoint")}
    with pool(args.workers) as executor:
        options, results = _options(args, executor), {}
        for q in levels:
            results[q] = asked[q](**options, **{k: v for k, v in extra.items() if v is not None})
            options["rng"] = results[q].seed  # the same draws for every quantile, and for the plot
        print_results(results, args.json)
        if args.plot:
            title, panels = f"{args.command} {args.formula.strip()}"[:70], []
            for q, result in results.items():
                history = _history(result, partial(asked[q], **options))
                label = f"q = {q}: " * (len(levels) > 1)
                panels.append(plots.running_estimate(history, title=label + title))
            stacked(panels).save(args.plot)


def _history(result: Estimate, rerun: Callable[..., Estimate]) -> list[Estimate]:
    """The same question at ever smaller n. Together they cost about as much as the run itself."""
    estimates, n = {result.n: result}, result.n // 2
    while n >= 32:
        with suppress(ValueError, SimulationError):  # too few draws for this method
            shorter = rerun(n=n, progress=False)
            estimates.setdefault(shorter.n, shorter)
        n = n // 2 if n > 20_000 else n * 4 // 5
    return list(estimates.values())


def compare(args: Namespace) -> None:
    """The mean over distributions, or the integral over ranges."""
    problem, _, laws = _read(args, integral=all(map(terms.is_range, args.inputs)))
    if isinstance(problem, Integral) and problem.empty:
        raise ValueError("a range is empty, so the integral is 0 and there is nothing to compare")
    chosen = _chosen(args, laws)
    widths = [law._width for law in laws.values()]
    if not args.method and all(widths):  # every method that needs no help and suits these inputs
        usual: list[methods.Method] = [methods.Antithetic()]
        if 2 * terms.DEFAULT_STRATA ** sum(widths) <= (args.n or DEFAULT_N):
            usual.append(methods.Stratified(terms.DEFAULT_STRATA))
        usual += [methods.LatinHypercube()] + [methods.Sobol()] * (sum(widths) <= MOST_DIMENSIONS)
        chosen = usual + chosen
    check_picture_path(args.plot)
    with pool(args.workers) as executor:
        settings = Settings(**_options(args, executor))
        results = comparison.side_by_side(problem, chosen, settings)
    if args.json:
        print_json([result.to_dict() for result in results])
    else:
        print(f"{results}\nseed {results[0].seed}")
    if args.plot:
        plots.methods(results, title=f"compare {args.formula.strip()}"[:70]).save(args.plot)
