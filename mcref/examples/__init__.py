"""Worked models: short programs that print their estimate beside the exact answer, if any.

`python3 -m mcref example` lists them. Each module has a `main()`, which may return a picture.
"""

from .._lazy import exports

NAMES = (
    "asian",
    "comets",
    "dimensions",
    "distances",
    "measurement",
    "network",
    "o_rings",
    "pi",
    "posterior",
    "power",
    "project",
    "proposals",
    "rare_tail",
    "ruin",
    "st_petersburg",
    "traffic",
    "variance",
    "wind",
)
__getattr__, __dir__ = exports(__name__, {}, modules=NAMES)
