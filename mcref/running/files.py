"""Writing a file whole, or not at all.

The text is written beside the file and then renamed over it, which is atomic: whenever the process
dies, and however many write at once, the file holds one whole text or another.
"""

from __future__ import annotations

import os
import re
import stat
from collections.abc import Iterable
from contextlib import suppress

_DRAFT = ".mcref-draft"


def write_whole(path: str, pieces: Iterable[str], commit: bool = True) -> None:
    """Replace a file, and keep its permissions. Without `commit`, only prove that we could."""
    folder, name = os.path.split(path)
    draft = os.path.join(folder, f".{name}.{os.urandom(4).hex()}{_DRAFT}")
    try:
        with open(draft, "x", encoding="utf-8", newline="") as file:
            with suppress(OSError):  # there is no file yet, or no permissions on this disk
                os.chmod(draft, stat.S_IMODE(os.stat(path).st_mode))
            file.writelines(pieces)
            file.flush()
            os.fsync(file.fileno())
        if commit:
            os.replace(draft, path)
    finally:
        with suppress(OSError):
            os.remove(draft)


def sweep_drafts(path: str) -> None:
    """Remove what killed writers left. One that is alive gets FileNotFoundError, and may retry."""
    folder, name = os.path.split(path)
    pattern = re.escape(f".{name}") + r"(\.[0-9a-f]{8})?" + re.escape(_DRAFT)
    with suppress(OSError):
        for other in os.listdir(folder):
            if re.fullmatch(pattern, other):
                os.remove(os.path.join(folder, other))
