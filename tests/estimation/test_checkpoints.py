import json
import math
import os
import shutil
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest

import mcref as mc
from mcref.running import checkpoint
from tests.estimation.cases import QUESTIONS, U, Z
from tests.estimation.test_parallel import STUDIES
from tests.support import ROOT, Recorder, identity, near, never, quiet

RUN = {"n": 1500, "rng": 1, "block_size": 128}
RIGID = ("LatinHypercube", "tail quantile")
FIXTURES = Path(__file__).parent / "checkpoints_v1"
FIXTURE_RUN = {"n": 200, "rng": 1, "block_size": 32}
EVERY = {**QUESTIONS, **{k: ask for k, ask in STUDIES.items() if k not in ("compare", "power")}}
IN_VERSION_1 = [name for name in EVERY if name != "Lattice"]


def interrupt_at(share):
    def progress(done, total):
        if done >= share * total:
            raise KeyboardInterrupt

    return progress


def resume(ask, path, options, **changes):
    """The resumed result and a fresh one, once the first is seen to reuse the saved blocks.

    It must call the function just where the fresh run does, but for those blocks after the first.
    """
    blocks = json.loads(path.read_text())["blocks"]
    fresh, again, ends = Recorder(), Recorder(), []
    expected = ask(fresh.wrap, progress=lambda *_: ends.append(len(fresh.points)), **options)
    resumed = ask(again.wrap, checkpoint=path, **{**options, **changes})
    assert blocks > 1 and again.points == fresh.points[: ends[0]] + fresh.points[ends[blocks - 1] :]
    return resumed, expected


@pytest.mark.parametrize("name", EVERY)
def test_an_interrupted_run_resumes_to_the_same_result(name, path):
    with pytest.raises(KeyboardInterrupt):
        EVERY[name](checkpoint=path, progress=interrupt_at(0.5), **RUN)
    resumed, fresh = resume(EVERY[name], path, RUN, rng=None)
    finished = Recorder()
    assert resumed == fresh == EVERY[name](finished.wrap, checkpoint=path, **RUN)
    assert len(finished.points) < 2 * RUN["block_size"]
    assert os.listdir(path.parent) == [path.name]


@pytest.mark.parametrize("name", QUESTIONS)
def test_a_larger_n_extends_a_run_or_is_refused(name, path):
    QUESTIONS[name](checkpoint=path, **RUN)
    longer = {**RUN, "n": 4321}
    if name in RIGID:
        with pytest.raises(ValueError, match="cannot be extended"):
            QUESTIONS[name](checkpoint=path, **longer)
    else:
        resumed, fresh = resume(QUESTIONS[name], path, longer)
        assert resumed == fresh


@quiet
@pytest.mark.parametrize("stop_after", [3000, 9000, 20_000])
def test_a_run_to_a_tolerance_resumes_and_takes_a_larger_max_n(path, stop_after):
    options = {"abs_tol": 0.005, "rng": 1, "block_size": 1000}
    QUESTIONS["Plain"](checkpoint=path, max_n=stop_after + 1, **options)
    resumed, fresh = resume(QUESTIONS["Plain"], path, options)
    assert resumed == fresh


def test_an_error_saves_the_work_before_it(path):
    f = Recorder(lambda u: u if len(f.points) < 1000 else math.nan)
    with pytest.raises(mc.SimulationError):
        mc.estimate(f, U, checkpoint=path, **RUN)
    again = Recorder()
    assert mc.estimate(again, U, checkpoint=path, **RUN) == mc.estimate(identity, U, **RUN)
    assert len(again.points) == 1500 - 7 * 128 + 128  # the first block is run again, as a check


def assert_refused(path, message, ask):
    before = path.read_bytes()
    with pytest.raises(ValueError, match=message):
        ask()
    assert path.read_bytes() == before and os.listdir(path.parent) == [path.name]


@pytest.mark.parametrize(
    "f, inputs, options, message",
    [
        (math.exp, U, {"rng": 2}, "its seed is 1"),
        (math.exp, U, {"method": mc.Antithetic()}, "its method"),
        (math.exp, mc.Uniform(0, 2), {}, "its inputs"),
        (math.exp, U, {"block_size": 64}, "its block size"),
        (math.exp, U, {"n": None, "abs_tol": 0.1}, "its tolerance"),
        (math.exp, U, {"n": 1499}, "already holds 1,500"),
        (lambda u: math.exp(u) + 1e-9, U, {}, "other values"),
    ],
)
def test_another_problem_is_refused(path, f, inputs, options, message):
    mc.estimate(math.exp, U, checkpoint=path, **RUN)
    assert_refused(
        path, message, lambda: mc.estimate(f, inputs, checkpoint=path, **{**RUN, **options})
    )


@quiet
@pytest.mark.parametrize("question", [mc.probability, mc.estimate])
@pytest.mark.parametrize("seed", range(8))
def test_two_rare_events_are_told_apart(path, question, seed):
    options = {"n": 5000, "block_size": 100, "rng": seed, "checkpoint": path}
    question(lambda z: z > 2.7, Z, **options)
    assert_refused(path, "other values", lambda: question(lambda z: z < -2.7, Z, **options))


@quiet
@pytest.mark.parametrize("question", [partial(mc.quantile, q=0.5), mc.estimate])
def test_one_huge_value_does_not_hide_a_change_in_the_rest(path, question):
    options = {"n": 5000, "rng": 1, "checkpoint": path}
    question(identity, mc.Pareto(0.1), **options)
    assert_refused(
        path, "other values", lambda: question(lambda x: x + 1, mc.Pareto(0.1), **options)
    )


def test_a_change_in_the_last_cells_is_seen(path):
    options = {"n": 4000, "method": mc.Stratified(1000), "block_size": 100, "checkpoint": path}
    assert mc.estimate(identity, U, rng=1, **options).value == near(0.5, 1e-4)
    assert_refused(path, "other values", lambda: mc.estimate(lambda x: min(x, 0.9), U, **options))


def test_inputs_are_compared_by_value_however_long(path):
    def ask(last):
        labels = mc.Categorical([object(), *range(500), last], [1] * 502)
        return mc.estimate(
            lambda x, y: y, [labels, mc.InverseTransform(ppf=lambda u: u)], checkpoint=path, **RUN
        )

    assert ask(1j) == ask(1j)
    assert_refused(path, "its inputs", lambda: ask("another"))


@pytest.mark.parametrize(
    "spoil, message",
    [
        (lambda text: text[: len(text) // 2], "damaged"),
        (lambda text: text.replace('"blocks": 11', '"blocks": 10'), "damaged"),
        (lambda text: text.replace('"version": 2', '"version": 3'), "format version 3"),
        (lambda text: '["mcref checkpoint"]', "damaged"),
        (lambda text: "", "not an mcref checkpoint"),
        (lambda text: "my thesis", "not an mcref checkpoint"),
    ],
)
def test_a_damaged_or_foreign_file_is_refused(path, spoil, message):
    mc.estimate(identity, U, checkpoint=path, **RUN)
    path.write_text(spoil(path.read_text()))
    assert_refused(path, message, lambda: mc.estimate(never, U, checkpoint=path, **RUN))


def test_an_unwritable_path_fails_before_the_work(tmp_path):
    for path in (tmp_path / "missing" / "run.json", tmp_path):
        with pytest.raises(ValueError, match="checkpoint"):
            mc.estimate(never, U, checkpoint=path)


def test_a_save_that_fails_does_not_lose_the_run(path):
    with pytest.warns(RuntimeWarning, match="could not be saved"):
        result = mc.estimate(
            identity,
            U,
            checkpoint=path,
            progress=lambda *_: shutil.rmtree(path.parent, True),
            **RUN,
        )
    assert result == mc.estimate(identity, U, **RUN)


def test_it_is_saved_as_the_run_goes(path, monkeypatch):
    monkeypatch.setattr(checkpoint, "_SECONDS_BETWEEN_SAVES", 0)
    monkeypatch.setattr(checkpoint, "_WORK_PER_SAVE", 0)
    saved = []
    mc.estimate(
        identity,
        U,
        checkpoint=path,
        progress=lambda *_: saved.append(json.loads(path.read_text())["blocks"]),
        **RUN,
    )
    assert saved == [*range(1, 12), 11]


CHILD = """
import sys, mcref as mc
from mcref.running import checkpoint
checkpoint._SECONDS_BETWEEN_SAVES = checkpoint._WORK_PER_SAVE = 0  # so that kills land in saves too
mc.estimate(abs, mc.Normal(), n=10**9, block_size=500, checkpoint=sys.argv[1],
            progress=lambda *_: print(flush=True))
"""


def test_kill_9_at_any_moment(path):
    for delay in (0, 0.003, 0.011, 0.02):
        command = [sys.executable, "-c", CHILD, str(path)]
        with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE) as child:
            assert all(child.stdout.readline() for _ in range(3))
            time.sleep(delay)
            child.kill()
        assert child.returncode == -signal.SIGKILL
    blocks = json.loads(path.read_text())["blocks"]
    options = {"n": 500 * blocks + 777, "block_size": 500}
    resumed = mc.estimate(spy := Recorder(abs), Z, checkpoint=path, **options)
    assert len(spy.points) == 500 + 777
    assert blocks >= 8 and resumed == mc.estimate(abs, Z, rng=resumed.seed, **options)


@quiet
@pytest.mark.parametrize("name", IN_VERSION_1)
def test_version_1_files_still_open(name, path):
    """Each was written half way through its run. They must never be regenerated."""
    shutil.copy(FIXTURES / f"{name.replace(' ', '_')}.json", path)
    options = {**FIXTURE_RUN, "n": 500} if name == "exact" else FIXTURE_RUN
    resumed, fresh = resume(EVERY[name], path, options)
    if name == "study":
        resumed, fresh = resumed.sd, fresh.sd
    assert tuple(resumed.interval) == near(tuple(fresh.interval), 1e-9)
    if name in QUESTIONS:
        assert resumed.variance_reduction == near(fresh.variance_reduction, 1e-9)
        assert resumed.details.keys() == fresh.details.keys()
        assert all(resumed.details[key] == near(x, 1e-6) for key, x in fresh.details.items())


@pytest.mark.parametrize("name", IN_VERSION_1)
def test_a_version_1_file_of_another_function_is_refused(name, path):
    def changed(f):
        def other(*point):
            y = f(*point)
            if isinstance(y, (tuple, list)):
                return y[::-1] if isinstance(y, tuple) else [x + 1 for x in y]
            return not y if isinstance(y, bool) else y / 2

        return other

    shutil.copy(FIXTURES / f"{name.replace(' ', '_')}.json", path)
    options = {**FIXTURE_RUN, "n": 500} if name == "exact" else FIXTURE_RUN
    assert_refused(
        path, "another problem", lambda: EVERY[name](changed, checkpoint=path, **options)
    )
