"""A real cluster on loopback. Needs the `dask` extra."""

import math
import os
import signal
import time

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
