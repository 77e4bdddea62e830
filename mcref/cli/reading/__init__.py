"""Reading one column of numbers from a file, as people save files.

    text.py     bytes to records, in any of the usual encodings and line ends
    cells.py    a cell to a number, with a decimal point or comma
    table.py    records to rows, under one delimiter
    layout.py   which delimiter, which row is the header, and which column is meant
    comments.py which lines that start with # are comments
    column.py   the stream of values

What the file settles is detected. What it leaves open is an error that names the option to settle
it. No row is dropped or guessed at in silence.
"""

from .column import Column
from .layout import Hints

__all__ = ["Column", "Hints"]
