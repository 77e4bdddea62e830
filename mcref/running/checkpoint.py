"""Saving a run, so that the same call resumes it. docs/checkpoints.md describes the file."""

from __future__ import annotations

import hashlib
import json
import os
import time
import warnings
from typing import Any, NoReturn

from .calls import Columns
from .files import sweep_drafts, write_whole
from .identity import contents, count_varied, describe, fingerprint, same_values
from .job import Block, Job, State
from .settings import Settings, Sizes
from .storage import decode, encode

FORMAT, VERSION = "mcref checkpoint", 2
_SECONDS_BETWEEN_SAVES = 2.0
_WORK_PER_SAVE = 10  # a large state is saved less often, so that saving stays a tenth of the time
_ATTEMPTS = 3  # at a save; another run that starts may sweep our draft away
_OTHER_VALUES = (
    "the function gives other values on the same draws (it has changed, or has its own randomness)"
)


class Checkpoint:
    """Reads the file, or starts it. A file that is refused is not touched."""

    def __init__(self, job: Job[Any], settings: Settings, sizes: Sizes) -> None:
        assert isinstance(settings.source, int)
        self.seed, self.state = settings.source, State()
        self._job, self._name = job, os.fspath(settings.checkpoint)
        self._path = os.path.realpath(self._name)
        constants = [(k, contents(x)) for k, x in job.names.constants.items()] if job.names else ()
        tolerance = (settings.abs_tol, settings.rel_tol, settings.confidence)
        self._problem = {
            "question": job.question,
            "method": job.name,
            "inputs": describe((*job.inputs, *constants)),
            "tolerance": "none" if settings.n else describe(tolerance),
            "settings": describe(job.settings),
            "block size": describe(job.layout.block_size),
        }
        self._witnesses: list[dict[str, Any]] = []
        self._old: dict[str, Any] = {}  # the summaries of a version 1 file, as it holds them
        self._stamp: object = None  # of the file as we last knew it
        self._writable = self._gave_way = False
        self._due = time.monotonic() + _SECONDS_BETWEEN_SAVES
        if os.path.exists(self._path):
            self._stamp = self._current_stamp()
            self._adopt(self._read(), settings, sizes)
        else:
            self.check_writable()

    def _refuse(self, reason: str) -> NoReturn:
        raise ValueError(f"checkpoint {self._name!r} {reason}") from None

    def _refuse_other(self, difference: str) -> NoReturn:
        self._refuse(f"is from another problem: {difference}. Use another path, or delete the file")

    def _read(self) -> dict[str, Any]:
        if not os.path.isfile(self._path):
            self._refuse("must be a file, and is not one")
        try:
            with open(self._path, "rb") as file:
                start = file.read(200)
                if FORMAT.encode() not in start:
                    self._refuse("exists, and is not an mcref checkpoint. Use another path")
                text = start + file.read()
        except OSError as error:
            self._refuse(f"cannot be used: {error.strerror or error}")
        try:
            saved: dict[str, Any] = json.loads(text)
            version = saved["version"]
            intact = saved.pop("sha256") == _digest(saved)
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            version, intact = VERSION, False
        if version not in (1, VERSION):
            self._refuse(f"has format version {version!r}; this mcref reads up to {VERSION}")
        if not intact:
            self._refuse("is damaged. Restore it from a copy, or delete it to start again")
        return saved

    def _adopt(self, saved: dict[str, Any], settings: Settings, sizes: Sizes) -> None:
        job, layout = self._job, self._job.layout
        for name, value in self._problem.items():
            if (theirs := saved["problem"][name]) != value:
                if layout.rigid and name in ("settings", "block size"):
                    self._refuse_other(
                        "it has another n, max_n or other settings, and this kind of run is laid "
                        "out for its size, so it cannot be extended"
                    )
                self._refuse_other(f"its {name}: {theirs}; this call's: {value}")
        seed = int(saved["seed"], 16)
        if settings.seed_given and seed != self.seed:
            self._refuse_other(f"its seed is {seed}, and this call's is {self.seed}")
        done = self._done(saved)
        if done > (layout.round_up(sizes.n) if sizes.n else layout.round_down(sizes.max_n)):
            self._refuse(f"already holds {job.spent(done):,} draws: ask for that n or more")
        stored = saved["tally"], saved["short_block"]["tally"]
        if saved["version"] == 1:
            self._old = stored[0] or stored[1]
            whole, short = (job.version_1().upgrade(job, parts) for parts in stored)
        else:
            whole, short = (decode(parts, job.records) for parts in stored)
        self.seed, self._witnesses = seed, saved["witnesses"]
        size, pilot = saved["short_block"]["size"], decode(saved.get("pilot"), ())
        self.state = State(saved["blocks"], whole, size, short, saved["goal"], pilot)

    def _done(self, saved: dict[str, Any]) -> int:
        return self._job.layout.block(saved["blocks"]).start + int(saved["short_block"]["size"])

    def witness(self, block: Block, values: Columns) -> None:
        """Record the first block, and any in which more of the functions vary than did before.

        Two rare events look alike until one of them happens.
        """
        kept = [w for w in self._witnesses if w["block"] < block.number]
        if count_varied(values) > max((w["varied"] for w in kept), default=-1):
            self._witnesses = [*kept, _witness(block, values)]

    def to_replay(self) -> list[Block]:
        layout = self._job.layout
        return [layout.block(w["block"])._replace(size=w["size"]) for w in self._witnesses]

    def recognise(self, block: Block, result: tuple[Any, Columns]) -> None:
        """Refuse the file, unless a recorded block has come out the same again."""
        (saved,) = (w for w in self._witnesses if w["block"] == block.number)
        fresh = _witness(block, result[1])
        if self._old:
            reader, marks = self._job.version_1(), saved["moments"]
            same = reader.recognises(self._job, self._old, block.size, marks, *result)
        else:
            same = same_values(saved["moments"], fresh["moments"])
        if not same:
            self._refuse_other(_OTHER_VALUES)
        saved.update(fresh)

    def recognise_scores(self, saved: list[float], points: Columns, fresh: list[float]) -> None:
        """The same for the first points of a pilot, in a file that has no block yet."""
        if not same_values(fingerprint([saved[: len(fresh)]]), fingerprint([fresh])):
            self._refuse_other(_OTHER_VALUES)

    def check_writable(self) -> None:
        """Called before there is work to save. A finished run needs no room on the disk."""
        if not self._writable:
            sweep_drafts(self._path)
            try:
                self._write(self.state, commit=self._stamp is None)
            except OSError as error:
                self._refuse(f"cannot be used: {error.strerror or error}")
            self._writable = True

    def save_if_due(self, state: State) -> None:
        if (start := time.monotonic()) >= self._due:
            self.save(state)
            now = time.monotonic()
            self._due = now + max(_SECONDS_BETWEEN_SAVES, _WORK_PER_SAVE * (now - start))

    def save(self, state: State) -> None:
        """A save that fails, on a full disk say, must not take the run down with it."""
        if state is not self.state:
            try:
                self._write(state)
                self.state = state
            except OSError as error:
                self._warn(f"could not be saved: {error}")

    def _warn(self, text: str) -> None:
        warnings.warn(f"checkpoint {self._name!r} {text}", RuntimeWarning, stacklevel=1)

    def _write(self, state: State, commit: bool = True) -> None:
        content = {
            "format": FORMAT,
            "version": VERSION,
            "problem": self._problem,
            "seed": hex(self.seed),
            "witnesses": self._witnesses,
            "goal": state.goal,
            "pilot": encode(state.pilot),
            "blocks": state.blocks,
            "tally": encode(state.summary),
            "short_block": {"size": state.short_size, "tally": encode(state.short_summary)},
        }
        text = json.dumps({**content, "sha256": _digest(content)}, indent=1, allow_nan=False)
        for attempts_left in reversed(range(_ATTEMPTS)):
            if commit and self._must_give_way(content):
                return
            try:
                write_whole(self._path, [text], commit)
                break
            except FileNotFoundError:
                if not attempts_left:
                    raise
        if commit:
            self._stamp = self._current_stamp()

    def _current_stamp(self) -> object:
        found = os.stat(self._path)
        return found.st_ino, found.st_mtime_ns, found.st_size

    def _must_give_way(self, ours: dict[str, Any]) -> bool:
        """Whether another run has since saved work here that ours would not replace."""
        if self._gave_way or not os.path.exists(self._path) or self._current_stamp() == self._stamp:
            return self._gave_way
        try:
            theirs = self._read()
        except ValueError:
            theirs = {}
        if all(theirs.get(key) == ours[key] for key in ("problem", "seed")):
            return self._done(theirs) >= max(self._done(ours), 1)
        self._gave_way = True
        self._warn("is in use by another run, so this one goes on unsaved. Give each its own path")
        return True


def _witness(block: Block, values: Columns) -> dict[str, Any]:
    place = {"block": block.number, "size": block.size}
    return {**place, "varied": count_varied(values), "moments": fingerprint(values)}


def _digest(content: dict[str, Any]) -> str:
    text = json.dumps(content, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()
