"""A real cluster on loopback. Needs the `dask` extra."""

import math
import os
import signal
import threading
import time
from functools import partial

import pytest

import mcref as mc
from tests.estimation.cases import U
from tests.support import Whereabouts

distributed = pytest.importorskip("distributed")


def slow(u):
    time.sleep(1e-4)
    return math.exp(u)


def test_a_cluster_that_loses_a_worker_gives_the_serial_result(tmp_path):
    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1"}
    options = {"n": 20_000, "block_size": 200, "rng": 1}
    with (
        distributed.LocalCluster(dashboard_address=None, **settings) as cluster,
        distributed.Client(cluster) as client,
    ):
        victims = list(client.run(os.getpid).values())[:1]

        def kill_one_half_way(done, total):
            if done >= total // 4 and victims:
                os.kill(victims.pop(), signal.SIGKILL)

        executor = client.get_executor()
        result = mc.estimate(slow, U, executor=executor, progress=kill_one_half_way, **options)
        spy = Whereabouts(tmp_path / "calls").wrap(lambda u: u)
        points = mc.estimate(spy, U, method=mc.Sobol(), executor=executor, **options)
    spy.assert_elsewhere(points.n)
    assert not victims and result == mc.estimate(math.exp, U, **options)
    assert points == mc.estimate(float, U, method=mc.Sobol(), **options)


def scaled_by_file(u, path):
    return u * float(path.read_text())


def test_a_second_run_of_one_seed_is_not_answered_from_the_first(tmp_path):
    path, options = tmp_path / "scale", {"n": 600, "block_size": 200, "rng": 1}
    model = partial(scaled_by_file, path=path)
    with distributed.Client(processes=False, dashboard_address=None, n_workers=1) as client:
        executor, held = client.get_executor(), []
        submit = client.submit  # hold on to every task, as a slow scheduler may for a while
        client.submit = lambda *a, **k: held.append(submit(*a, **k)) or held[-1]
        with pytest.raises(FileNotFoundError):
            mc.estimate(model, U, executor=executor, **options)
        for scale in "12":
            path.write_text(scale)
            result = mc.estimate(model, U, executor=executor, **options)
            assert result == mc.estimate(model, U, **options)


def nap(folder, u):
    """Sleeps, and leaves a file whose name says how many calls were under way at once."""
    mine = folder / f"busy {threading.get_ident()}"
    mine.touch()
    time.sleep(0.1)
    (folder / f"saw {len(list(folder.glob('busy *')))}").touch()
    mine.unlink()
    return u


def test_a_cluster_of_48_threads_is_kept_busy(tmp_path):
    options = {"n": 800, "block_size": 8, "rng": 1}
    with distributed.Client(
        n_workers=1, threads_per_worker=48, host="127.0.0.1", dashboard_address=None
    ) as client:
        shared = mc.estimate(partial(nap, tmp_path), U, executor=client.get_executor(), **options)
    assert max(int(path.name.split()[1]) for path in tmp_path.glob("saw *")) > 40
    assert shared == mc.estimate(float, U, **options)
