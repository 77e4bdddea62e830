"""Mutation testing: plant one small fault at a time, and run the tests that reach it.

    python -m tests.tools.mutation [COUNT [SEED [NUMBER ...]]]      # it needs coverage

It draws COUNT mutants at random from all that there are, and prints each with its fate. NUMBERs
run only those of the draw. The quickest tests go first, up to a budget, so a mutant that only a
slow test would catch counts as a survivor. One that makes the tests hang counts as caught.
"""

import ast
import json
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import accumulate
from pathlib import Path

from tests.support import ROOT

PARTS = ("generators", "transforms", "summaries", "intervals", "checks", "estimation")
SWAPS = {
    **{ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult, ast.Pow: ast.Mult},
    **{
        ast.FloorDiv: ast.Mult,
        ast.Mod: ast.FloorDiv,
        ast.LShift: ast.RShift,
        ast.RShift: ast.LShift,
    },
    **{ast.BitAnd: ast.BitOr, ast.BitOr: ast.BitAnd, ast.BitXor: ast.BitOr, ast.And: ast.Or},
    **{ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt, ast.Or: ast.And},
    **{
        ast.Eq: ast.NotEq,
        ast.NotEq: ast.Eq,
        ast.Is: ast.IsNot,
        ast.IsNot: ast.Is,
        ast.USub: ast.UAdd,
    },
}
NAMES = {"min": "max", "max": "min", "all": "any", "any": "all", "abs": "float"}
SETTINGS = {"CI": "true", "MCREF_NO_SHRINKING": "1", "PYTHONDONTWRITEBYTECODE": ""}
BUDGET = 100  # seconds of tests for a mutant, as timed under the tracer, which slows them


def nodes(node):
    """The nodes of a tree, without annotations and error messages."""
    yield node
    for name, value in ast.iter_fields(node):
        if name not in ("annotation", "returns", "exc"):
            for child in value if isinstance(value, list) else [value]:
                if isinstance(child, ast.AST):
                    yield from nodes(child)


def mutate(node):
    """Change a node in place. Returns False if it has no mutant."""
    if type(getattr(node, "op", None)) in SWAPS:
        node.op = SWAPS[type(node.op)]()
    elif isinstance(node, ast.Compare) and type(node.ops[0]) in SWAPS:
        node.ops[0] = SWAPS[type(node.ops[0])]()
    elif isinstance(node, ast.Constant) and isinstance(node.value, (int, float)):
        x = node.value
        node.value = (
            (not x) if isinstance(x, bool) else x + 1 if isinstance(x, int) else 2 * x or 1.0
        )
    elif isinstance(node, ast.Name) and node.id in NAMES:
        node.id = NAMES[node.id]
    elif isinstance(node, (ast.If, ast.IfExp)):
        node.test = ast.UnaryOp(ast.Not(), node.test)
    else:
        return False
    return True


def every_mutant(root):
    for part in PARTS:
        for path in sorted((root / "mcref" / part).rglob("[a-z]*.py")):
            file = path.relative_to(root).as_posix()
            found = list(nodes(ast.parse(path.read_text("utf-8"))))
            yield from ((file, i) for i, node in enumerate(found) if mutate(node))


def pytest(folder, arguments, timeout=None, **variables):
    """The first test that fails, or None."""
    limit = ["sh", "-c", 'ulimit -v 4000000; exec "$@"', "sh"]  # a mutant may eat memory
    run = subprocess.run(
        [*limit, sys.executable, "-m", "pytest", "-xq", "--tb=no", *arguments],
        cwd=folder,
        env={**os.environ, **SETTINGS, **variables},
        capture_output=True,
        text=True,
        errors="replace",
        timeout=timeout,
    )
    if not run.returncode:
        return None
    failed = re.search(r"^(?:FAILED|ERROR) (\S+)", run.stdout, re.MULTILINE)
    return failed[1] if failed else f"exit status {run.returncode}"


def trace(root, claims, process):
    """The lines that each test reaches, for the tests that fall to one of several processes."""
    out = root.parent / f"reach{process}.json"
    plugins = ["-p", "tests.sharing", "-p", "tests.tools.reach"]
    if failed := pytest(root, plugins, MCREF_CLAIMS=claims, MCREF_REACH=str(out)):
        raise SystemExit(f"the tests must pass before any mutant is tried: {failed}")
    return json.loads(out.read_text("utf-8"))


def tests_for(reach, file, tree, node):
    """The tests that run the node's statement, quickest first.

    A constant or a default runs on import, so it stands for the functions of its file.
    """
    functions = [f for f in ast.walk(tree) if isinstance(f, ast.FunctionDef)]
    inside = [s for f in functions for top in f.body for s in ast.walk(top)]
    statements = [s for s in inside if isinstance(s, ast.stmt)]
    around = [s for s in statements if s.lineno <= node.lineno <= s.end_lineno]
    chosen = [max(around, key=lambda s: s.lineno)] if around else statements
    lines = {line for s in chosen for line in range(s.lineno, s.end_lineno + 1)}
    tests = [test for test in reach if lines.intersection(reach[test]["lines"].get(file, ()))]
    tests.sort(key=lambda test: reach[test]["seconds"])
    spent = accumulate(reach[test]["seconds"] for test in tests)
    return [test for test, seconds in zip(tests, spent) if seconds <= BUDGET]


def trial(root, reach, numbered):
    number, (file, index) = numbered
    tree = ast.parse((root / file).read_text("utf-8"))
    node = list(nodes(tree))[index]
    tests = tests_for(reach, file, tree, node)
    before = ast.unparse(node).splitlines()[0]
    mutate(node)
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(root, folder, dirs_exist_ok=True)
        Path(folder, file).write_text(ast.unparse(tree), "utf-8")
        try:
            failed = tests and pytest(folder, tests, timeout=BUDGET + 30)
        except subprocess.TimeoutExpired:
            failed = "a hang"
    fate = "caught" if failed else "survived"
    change = f"{before[:70]}  ->  {ast.unparse(node).splitlines()[0][:70]}"
    print(f"{number:3} {fate:9}{file}:{node.lineno}  {change}  {failed or ''}", flush=True)
    return fate


def main(count=300, seed=1, *numbers):
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(os.cpu_count()) as pool:
        root = Path(folder).resolve() / "copy"
        left_out = shutil.ignore_patterns(".*", "__pycache__", "node_modules", "_build")
        shutil.copytree(ROOT, root, ignore=left_out)
        first, second = pool.map(partial(trace, root, tempfile.mkdtemp(dir=folder)), (0, 1))
        mutants = list(every_mutant(root))
        drawn = enumerate(random.Random(seed).sample(mutants, count))
        wanted = [m for m in drawn if not numbers or m[0] in numbers]
        fates = Counter(pool.map(partial(trial, root, {**first, **second}), wanted))
    print(f"of {len(mutants)} possible mutants: {dict(fates)}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
