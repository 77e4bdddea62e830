"""Columns as a CSV file that loses no digit, and that a spreadsheet will not run."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ... import _arguments as check
from ...running.files import write_whole

_STARTS_A_FORMULA = tuple("=+-@")
_NEEDS_QUOTES = frozenset(',;"#\t\r\n')


def write_csv(path: str | os.PathLike[str], columns: Mapping[str, Sequence[Any]]) -> None:
    if not isinstance(path, (str, os.PathLike)):
        raise TypeError(f"path must be a path, got {check.show(path)}")
    target = os.path.realpath(path)
    if os.path.exists(path) and not os.path.isfile(path):  # renaming would replace a device
        raise ValueError(f"path must be a file, and {os.fspath(path)!r} is not one")
    try:
        write_whole(target, _lines(columns))
    except OSError as error:  # which names our draft
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


def _lines(columns: Mapping[str, Sequence[Any]]) -> Iterator[str]:
    yield ",".join(map(_cell, columns)) + "\n"
    for row in zip(*columns.values()):
        yield ",".join(map(_cell, row)) + "\n"


def _cell(value: Any) -> str:
    """A number in full. Text that starts like a formula gets the apostrophe that makes it text."""
    if type(value) in (float, int):
        return repr(value)
    text = str(value).encode(errors="backslashreplace").decode()
    if text.lstrip().startswith(_STARTS_A_FORMULA) or text.startswith(("\t", "\r")):
        text = f"'{text}"
    return text if _NEEDS_QUOTES.isdisjoint(text) else '"{}"'.format(text.replace('"', '""'))
