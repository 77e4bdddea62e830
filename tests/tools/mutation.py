"""Mutation testing: plant one small fault at a time in the numerical core, and run its tests.

    python -m tests.tools.mutation [COUNT [SEED [NUMBER ...]]]

It draws COUNT mutants at random from all that there are, and prints each with its fate. NUMBERs
run only those of the draw. A mutant that makes the tests hang counts as caught.
"""

import ast
import os
import random
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tests.support import ROOT

ESTIMATION = [f"estimation/test_{kind}.py" for kind in ("laws", "warnings", "values", "pipeline")]
TESTS = {  # for each part, the tests that bear on it; the pinned draws are tried last, and apart
    "generators": ["generators"],
    "transforms": ["transforms", "distributions/test_statistics.py"],
    "summaries": ["summaries", "inference/test_laws.py", *ESTIMATION],
    "intervals": ["intervals"],
    "checks": ESTIMATION,
    "estimation": [*ESTIMATION, "estimation/test_checkpoints.py"],
}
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
SECONDS = 120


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


def every_mutant():
    for part in TESTS:
        for path in sorted((ROOT / "mcref" / part).glob("[a-z]*.py")):
            found = list(nodes(ast.parse(path.read_text("utf-8"))))
            yield from ((part, path, i) for i, node in enumerate(found) if mutate(node))


def passes(folder, tests):
    command = [sys.executable, "-B", "-m", "pytest", "-x", "-q", *(f"tests/{t}" for t in tests)]
    limited = [
        "sh",
        "-c",
        'ulimit -v 2000000; exec "$@"',
        "sh",
        *command,
    ]  # a mutant may eat memory
    try:
        env = {**os.environ, "CI": "true", "MCREF_NO_SHRINKING": "1"}
        return not subprocess.run(
            limited, cwd=folder, env=env, capture_output=True, timeout=SECONDS
        ).returncode
    except subprocess.TimeoutExpired:
        return False


def trial(numbered):
    number, (part, path, index) = numbered
    tree = ast.parse(path.read_text("utf-8"))
    node = list(nodes(tree))[index]
    before = ast.unparse(node).splitlines()[0]
    mutate(node)
    with tempfile.TemporaryDirectory() as folder:
        for name in ("mcref", "tests"):
            shutil.copytree(ROOT / name, Path(folder, name))
        shutil.copy(ROOT / "setup.cfg", folder)
        Path(folder, path.relative_to(ROOT)).write_text(ast.unparse(tree), "utf-8")
        fate = "caught"
        if passes(folder, TESTS[part]):
            fate = "survived" if passes(folder, ["package/test_pinned.py"]) else "pinned"
    change = f"{before[:70]}  ->  {ast.unparse(node).splitlines()[0][:70]}"
    print(
        f"{number:3} {fate:9}{part}/{path.name}:{node.lineno}:{node.col_offset}  {change}",
        flush=True,
    )
    return fate


def main(count=300, seed=1, *numbers):
    mutants = list(every_mutant())
    drawn = enumerate(random.Random(seed).sample(mutants, count))
    if not passes(ROOT, sorted({test for tests in TESTS.values() for test in tests})):
        raise SystemExit("the tests must pass, and in time, before any mutant is tried")
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        fates = Counter(pool.map(trial, [m for m in drawn if not numbers or m[0] in numbers]))
    print(f"of {len(mutants)} possible mutants: {dict(fates)}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
