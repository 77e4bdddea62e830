"""Text in columns, for a terminal or a notebook."""

from __future__ import annotations

from collections.abc import Iterable, Sequence


def table(rows: Iterable[Sequence[str]]) -> str:
    """The first column flush left, and the others flush right."""
    lines = list(rows)
    first, *others = (max(map(len, column)) for column in zip(*lines))
    return "\n".join(
        "  ".join([row[0].ljust(first), *map(str.rjust, row[1:], others)]).rstrip() for row in lines
    )


def html_table(rows: Iterable[Sequence[str]], caption: str = "", notes: Iterable[str] = ()) -> str:
    """The same for a notebook, with the first row as its head. Whatever the text, it stays text."""
    from html import escape

    def line(cells: Sequence[str], tag: str) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

    head, *body = rows
    title = f"<caption>{escape(caption)}</caption>" if caption else ""
    parts = ["<table>", title, line(head, "th"), *(line(row, "td") for row in body), "</table>"]
    return "".join([*parts, *(f"<p>{escape(note)}</p>" for note in notes)])
