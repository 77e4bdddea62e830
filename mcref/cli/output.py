"""Where results go: JSON on standard output, and pictures in files."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from typing import Any

from ..estimation.result import Estimate


def print_json(data: Any) -> None:
    print(json.dumps(data, allow_nan=False))


def print_results(results: Mapping[Any, Estimate], as_json: bool, **extra: Any) -> None:
    """One result as it is; several, which are quantiles, each labelled with its q."""
    several = len(results) > 1
    if as_json:
        rows = [{**result.to_dict(), **extra} for result in results.values()]
        print_json([{"q": q, **row} for q, row in zip(results, rows)] if several else rows[0])
    else:
        for q, result in results.items():
            print(f"q = {q}: {result}" if several else result)


def check_picture_path(path: str | None, *inputs: str | None) -> None:
    """Fail before the work, not after it."""
    if path is None:
        return
    if not path.lower().endswith(".svg"):
        raise ValueError(f"--plot writes SVG, so its file must end in .svg, got {path!r}")
    check_output_path("--plot", path, *inputs)


def check_output_path(flag: str, path: str | None, *inputs: str | None) -> None:
    if path is None:
        return
    if path == "-":
        raise ValueError(f"{flag} needs the name of a file, and cannot write to standard output")
    folder = os.path.dirname(path) or "."
    if (
        not path
        or os.path.isdir(path)
        or not (os.path.isdir(folder) and os.access(folder, os.W_OK))
    ):
        raise ValueError(f"{flag} cannot write {path!r}: no such folder, or no permission")
    if any(other and os.path.realpath(other) == os.path.realpath(path) for other in inputs):
        raise ValueError(f"{flag} would overwrite {path!r}, which this command also uses")
