"""A cell to a number. "1,234" is about 1 in Berlin and over a thousand in Boston."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

from ... import _arguments as check

_MISSING = frozenset({"", "na", "n/a", "nan", "-nan", "null", "none", "#n/a", "<na>"})
_SPACERS = " '\u2019\u00a0\u202f\u2009"  # between thousands, where they cannot be a decimal mark
_HEAD = 5  # lines that may belong to a heading
_OTHER = {".": ",", ",": "."}
_LOOKS_NUMERIC = re.compile(
    r"[-+\u2212]?([.,]?\d|inf(inity)?$)"
    r"|-?([$\u20ac\u00a3\u00a5~]|[<>]=?) ?-?[.,]?\d[\d.,e-]*$|\(\d+[.,]\d+\)$"  # $5, <0.1, (2.5)
    r"|#[A-Z/0]+[!?]",  # a spreadsheet's error
    re.IGNORECASE,
)


def _pattern(mark: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<spacer>[{_OTHER[mark]}{_SPACERS}])\d{{3}}(?:(?P=spacer)\d{{3}})*"
    digits = rf"(?:(?:\d+|{grouped})(?:[{mark}]\d*)?|[{mark}]\d+)"
    return re.compile(rf"[-+\u2212]?{digits}(?:[eEdD][-+\u2212]?\d+)?", re.ASCII)


_PATTERNS = {mark: _pattern(mark) for mark in _OTHER}
_PLAIN = re.compile(r"-?\d+\.\d+(?:e[-+]\d+)?", re.ASCII)  # the common case, for speed


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def marks(cell: str) -> list[str]:
    """The decimal marks under which the cell is a number."""
    return [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(cell)]


def is_word(cell: str) -> bool:
    """Whether a cell could be a name, as against a number, a mistyped one, or a missing one."""
    return not (is_missing(cell) or _LOOKS_NUMERIC.match(cell))


def _evidence(cells: Iterable[str]) -> set[str]:
    return {found[0] for found in map(marks, cells) if len(found) == 1}


class Numbers:
    """Reads the cells of one column, all under one decimal mark.

    The mark is the one that was given, or that some cell proves: first a cell of this column, then
    one of another. Failing that a point is decimal, and so is a comma between semicolons.
    """

    def __init__(
        self, given: str | None, own: list[str], others: list[str], delimiter: str
    ) -> None:
        proven = next(filter(None, (_evidence([cell]) for cell in own)), None) or _evidence(others)
        self.mark = given or (proven.pop() if len(proven) == 1 else None)
        # "1,234" among values like "1.5" may be a slip, unless the column does group its digits.
        self._groups = bool(given) or any(
            _OTHER[mark] in cell for cell in own for mark in _evidence([cell]) if mark == self.mark
        )
        self._semicolons = delimiter == ";"
        self.assumed = False  # whether the mark is a convention that no cell proved
        self.grouped = ""  # the first cell that had a thousands separator

    def read(self, cell: str, line: int) -> float:
        plain = self.mark == "." and _PLAIN.fullmatch(cell)
        value = float(cell if plain else self._standard(cell, line))
        if math.isinf(value):
            raise ValueError(f"line {line}: {check.show(cell)} is too large for a float")
        return value

    def _standard(self, cell: str, line: int) -> str:
        possible, place = marks(cell), f"line {line}: {check.show(cell)}"
        if not possible:
            hint = " (if the table starts below it, give --skip)" * (
                line <= _HEAD and is_word(cell)
            )
            raise ValueError(f"{place} is not a number{hint}")
        if self.mark is None and ("," in cell or "." in cell):
            if len(possible) == 1:
                self.mark = possible[0]
            elif "." in cell or self._semicolons:
                self.mark, self.assumed = "." if "." in cell else ",", True
        mark = self.mark or "."
        if mark not in possible:
            name = "point" if mark == "." else "comma"
            raise ValueError(f"{place} is not a number with a decimal {name}, as the rest have")
        if _OTHER[mark] in cell:
            self._groups |= len(possible) == 1
            if not self._groups:
                raise ValueError(
                    f"{place} could be a decimal or have a thousands separator: "
                    "give --decimal point or --decimal comma"
                )
        digits = re.sub(f"[{_OTHER[mark]}{_SPACERS}]", "", cell)
        if digits != cell:
            self.grouped = self.grouped or cell
        return digits.replace(mark, ".").replace("\u2212", "-").lower().replace("d", "e")
