"""The states of a chain: their names, their coordinates, and whether two are the same.

A named state is a tuple, with an entry for each name. Any other may be a number, a label, or lists,
dicts, arrays and records of those, to any depth.
"""

from __future__ import annotations

import inspect
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from typing import Any

from .. import _arguments as check
from ..estimation.names import Names, near_match
from ..running.calls import Function

Path = tuple[Any, ...]  # the keys and indexes that lead from a state to one of its coordinates


def checked_names(role: str, given: Iterable[str]) -> tuple[str, ...]:
    names = tuple(given) if check.is_collection(given) and not isinstance(given, (str, Set)) else ()
    if not names or not all(isinstance(name, str) for name in names):
        raise TypeError(f"{role} must be a list of one or more strings, got {check.show(given)}")
    if len(set(names)) < len(names):
        raise ValueError(f"{role} must all differ, got {check.show(given)}")
    return tuple(map(str, names))


def in_order(role: str, given: Any, names: Sequence[str]) -> tuple[Any, ...]:
    """A value for each name: from a dict, from a row in their order, or from a lone number."""
    if set(labels := labels_of(given)) & set(names):
        given = {label: given[label] for label in labels}
    if isinstance(given, Mapping):
        if set(given) == set(names):
            return tuple(check.plain(given[name]) for name in names)
    elif not isinstance(given, Set):
        row = given.tolist() if hasattr(given, "tolist") else given
        row = tuple(row) if check.is_collection(row) and not isinstance(row, str) else (row,)
        if len(row) == len(names):
            return tuple(map(check.own_copy, row))
    raise ValueError(
        f"{role} must have one value for each of {list(names)}, got {check.show(given)}"
    )


def labels_of(given: Any) -> Sequence[Any]:
    """The keys of a dict, a pandas series or a data frame, or the fields of a NumPy record."""
    if hasattr(given, "keys"):
        return list(given.keys())
    return getattr(getattr(given, "dtype", None), "names", None) or ()


def labelled_rows(chain: Any, names: Sequence[str]) -> Any:
    """A table that has columns of these names, as a dict for each row. Any other chain as it is."""
    if not set(labels := labels_of(chain)) & set(names):
        return chain
    return [dict(zip(labels, row)) for row in zip(*(chain[label] for label in labels))]


def with_keywords(role: str, function: Function, names: Sequence[str]) -> Function:
    """A function of positions that calls this one with the names as keywords."""
    return Names("names", dict.fromkeys(names), {}).bind(role, function)


def names_taken(f: Function, names: Sequence[str]) -> Sequence[str]:
    """Those of the names that f asks for."""
    try:
        parameters = inspect.signature(f).parameters
    except (TypeError, ValueError):  # some built-in functions do not say
        return names
    if any(p.kind is p.VAR_KEYWORD for p in parameters.values()):
        return names
    for name, p in parameters.items():
        if name not in names and p.default is p.empty:
            raise TypeError(
                f"f must take parameters among {list(names)}, got {name!r}{near_match(name, names)}"
            )
    return [name for name in names if name in parameters] or names


def coordinates(state: Any, path: Path = ()) -> Iterator[tuple[Path, Any]]:
    """Each number or label in a state, with the path to it."""
    empty = True
    for key, part in _parts(state):
        empty = False
        yield from coordinates(part, (*path, key))
    if empty:
        yield path, state


def _parts(state: Any) -> Iterable[tuple[Any, Any]]:
    if isinstance(state, Mapping):
        return state.items()
    if check.is_collection(state) and not isinstance(state, (str, bytes, Set)):
        return enumerate(state)
    is_record = type(state).__hash__ is None  # such as a dataclass
    return getattr(state, "__dict__", {}).items() if is_record else ()


def follow(path: Path, state: Any) -> Any:
    """The coordinate at the end of a path, or None if this state lacks it."""
    for key in path:
        parts = state if type(state) in (tuple, list, dict) else dict(_parts(state))
        try:
            state = parts[key]
        except (LookupError, TypeError):
            return None
    return state


def spelled(name: str, path: Path) -> str:
    """Such as value[1]['mu']."""
    return name + "".join(f"[{key!r}]" for key in path)


def find(role: str, key: Any, keys: Sequence[Any]) -> Any:
    """The one of the keys that is meant by a name or an index."""
    if isinstance(key, bool) or not (isinstance(key, str) or hasattr(key, "__index__")):
        raise TypeError(f"{role} must be a name or an index, got {check.show(key)}")
    if key in keys:
        return key
    # Where some keys are other numbers than their positions, a position could be taken for one.
    by_position = all(isinstance(other, str) or other == i for i, other in enumerate(keys))
    if by_position and not isinstance(key, str) and -len(keys) <= key < len(keys):
        return keys[key]
    hint = near_match(key, keys) if isinstance(key, str) else ""
    raise ValueError(f"{role} must be among {check.show(list(keys))}, got {key!r}{hint}")


def same(first: Any, second: Any) -> bool:
    try:
        return bool(first == second)
    except ValueError:  # an array compares entry by entry, even inside a tuple, dict or dataclass
        parts = _contents(first), _contents(second)
        return len(parts[0]) == len(parts[1]) and all(map(same, *parts))


def _contents(state: Any) -> list[Any]:
    return [part for _, part in _parts(state)] or list(getattr(state, "__dict__", {}).values())
