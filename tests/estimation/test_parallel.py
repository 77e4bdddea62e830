import math
import pickle
import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from threading import get_ident

import pytest

import mcref as mc
from mcref import inference
from mcref.running import in_flight
from tests.estimation.cases import QUESTIONS, U, Z, above_half
from tests.support import Recorder, Whereabouts, identity, mean, never, quiet


def gap(x, y):
    return mean(x) - mean(y)


def nan_when_large(u):
    return math.nan if u > 0.99 else u


DATA = Z.sample(30, rng=1)


def _asking(ask, f, *arguments):
    return lambda wrap=identity, **options: ask(wrap(f), *arguments, **options)


STUDIES = {
    "compare": _asking(mc.compare, math.exp, U, [mc.Sobol()]),
    "bootstrap": _asking(inference.bootstrap, mean, DATA),
    "parametric": _asking(inference.parametric_bootstrap, mean, DATA, mc.Empirical),
    "study": _asking(inference.study, mean, mc.Sample(Z, 3), 0),
    "coverage": _asking(inference.coverage, sorted, mc.Sample(Z, 2), 0),
    "power": _asking(inference.power_curve, above_half, mc.Normal, [0, 1]),
    "monte carlo": _asking(inference.monte_carlo_test, mean, DATA, Z),
    "permutation": _asking(inference.permutation_test, gap, DATA[:9], DATA[9:]),
    "exact": _asking(inference.permutation_test, gap, DATA[:5], DATA[5:11]),
}


@pytest.mark.parametrize("name", [*QUESTIONS, *STUDIES])
def test_processes_do_the_work_and_give_the_serial_result_bit_for_bit(name, pool, tmp_path):
    ask, options = {**QUESTIONS, **STUDIES}[name], {"n": 1500, "rng": 1, "block_size": 128}
    spy, serial = Whereabouts(tmp_path / "calls"), Recorder()
    assert ask(spy.wrap, executor=pool, **options) == ask(serial.wrap, **options)
    spy.assert_elsewhere(len(serial.points))


@quiet
def test_threads_take_a_lambda_and_a_tolerance():
    callers = []
    with ThreadPoolExecutor(3) as threads:
        result = mc.estimate(
            lambda u: callers.append(get_ident()) or u, U, abs_tol=0.004, rng=1, executor=threads
        )
    assert result == mc.estimate(identity, U, abs_tol=0.004, rng=1)
    assert get_ident() not in callers and result.n <= len(callers) < 1.01 * result.n


def test_a_lambda_gets_advice(pool):
    with pytest.raises(TypeError, match="Define it with def at the top level"):
        mc.estimate(lambda u: never(), U, executor=pool)


def test_a_failure_in_a_worker_keeps_its_input_and_seed(pool):
    with pytest.raises(mc.SimulationError, match="seed 3") as caught:
        mc.estimate(nan_when_large, U, rng=3, executor=pool)
    assert caught.value.input > 0.99


class Lazy(Executor):
    """Runs a task only when its result is asked for, and counts those in flight."""

    def __init__(self, send=identity):
        self.waiting, self.most, self.send = set(), 0, send

    def submit(self, work, *args):
        self.send(work)
        future = Future()
        future.result = lambda: self.waiting.remove(future) or work(*args)
        self.waiting.add(future)
        self.most = max(self.most, len(self.waiting))
        return future


def test_few_blocks_are_in_flight_and_an_error_cancels_them(monkeypatch):
    monkeypatch.setattr(in_flight, "perf_counter", float)  # a pause would look like an idle worker
    executor = Lazy()
    mc.estimate(identity, U, n=5000, rng=1, block_size=10, executor=executor)
    assert 1 < executor.most <= 32
    with pytest.raises(mc.SimulationError):
        mc.estimate(nan_when_large, U, block_size=10, executor=executor)
    assert executor.waiting and all(future.cancelled() for future in executor.waiting)


def test_any_executor_that_pickles_gives_the_same_advice():
    with pytest.raises(TypeError, match="Define it with def"):
        mc.estimate(lambda u: u, U, executor=Lazy(pickle.dumps))


class Heavy:
    """A function that notes each time it is sent."""

    sent = 0

    def __call__(self, x):
        return x

    def __reduce__(self):
        Heavy.sent += 1
        return Heavy, ()


def test_a_worker_receives_the_problem_once_and_its_tables_with_it():
    options = {"n": 8192, "block_size": 64, "method": mc.Sobol(), "rng": 1}
    with ProcessPoolExecutor(2) as pool:
        Heavy.sent = 0
        shared = mc.estimate(Heavy(), mc.Gamma(3), executor=pool, **options)
    assert shared == mc.estimate(identity, mc.Gamma(3), **options)
    assert Heavy.sent < 32  # of 128 blocks; one that finds its worker without the job goes again


class Crowd:
    """Sleeps, and notes how many calls were under way at once."""

    def __init__(self):
        self.inside, self.most = [], 0

    def __call__(self, x):
        self.inside.append(x)
        self.most = max(self.most, len(self.inside))
        time.sleep(0.02)
        self.inside.pop()
        return x


def test_an_executor_of_unknown_size_is_given_more_while_workers_are_idle():
    class Opaque(Executor):
        def submit(self, work, *args):
            return pool.submit(work, *args)

    with ThreadPoolExecutor(64) as pool:
        mc.estimate(crowd := Crowd(), U, n=1200, block_size=4, rng=1, executor=Opaque())
    assert crowd.most > 32


class TwoPartError(Exception):
    def __init__(self, part, reason):  # pickle calls this with one argument
        super().__init__(f"{part} {reason}")


def fails_in_two_parts(u):
    raise TwoPartError("pump", "stalled")


def test_an_error_that_cannot_be_unpickled_keeps_its_text_and_spares_the_pool(pool):
    with pytest.raises(mc.SimulationError, match=r"TwoPartError: pump stalled \(seed 1\)"):
        mc.estimate(fails_in_two_parts, U, n=100, rng=1, executor=pool)
    assert pool.submit(abs, -1).result() == 1
