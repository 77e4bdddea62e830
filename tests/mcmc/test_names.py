"""Named parameters, from a dict start or with draws that were made elsewhere."""

import math
import pickle
from xml.etree import ElementTree

import pytest

import mcref as mc
from mcref.mcmc import Chains, metropolis, metropolis_hastings
from tests.support import near, never, quiet

pytestmark = quiet
RUN = {"n": 30, "warmup": 200, "chains": 2, "rng": 1}
ROWS = [[[1, 10], [2, 20], [3, 30], [4, 40]], [[5, 50], [6, 60], [7, 70], [8, 80]]]
NAMED = Chains(ROWS, names=["mu", "sigma"])


def bowl(a, b):
    return -a * a - 4 * b * b


@pytest.mark.parametrize("adapt", ["steps", "covariance"])
def test_names_do_not_change_the_draws(adapt):
    plain = metropolis(lambda x: bowl(*x), (1, 2), step=[3, 4], adapt=adapt, **RUN)
    starts = [{"a": 1, "b": 2}, {"b": 2, "a": 1}]
    named = metropolis(
        lambda b, a: bowl(a, b), None, starts=starts, step={"b": 4, "a": 3}, adapt=adapt, **RUN
    )
    assert named.draws == plain.draws and (named.names, plain.names) == (("a", "b"), ())


def test_only_a_dict_learns_the_covariance_by_default():
    for f, start, adapt in [(bowl, {"a": 0, "b": 0}, "covariance"), (lambda x: -x * x, 0, "steps")]:
        assert metropolis(f, start, **RUN) == metropolis(f, start, adapt=adapt, **RUN)


@pytest.mark.parametrize(
    "f", ["sigma", 1, -1, lambda sigma: sigma, lambda sigma, mu: 10 * mu, lambda **x: x["sigma"]]
)
def test_f_is_a_name_an_index_or_a_function_of_keywords(f):
    assert NAMED.estimate(f).value == NAMED.quantile(0.5, f).value == 45


def test_every_way_to_wrap_draws_gives_the_same_chains():
    columns = {"mu": [[1, 2, 3, 4], [5, 6, 7, 8]], "sigma": [[10, 20, 30, 40], [50, 60, 70, 80]]}
    dicts = [[{"sigma": sigma, "mu": mu} for mu, sigma in chain] for chain in ROWS]
    assert Chains(columns) == Chains(dicts, names=NAMED.names) == NAMED != Chains(ROWS)
    assert pickle.loads(pickle.dumps(NAMED)) == NAMED and hash(NAMED) == hash(Chains(columns))
    assert Chains(columns["mu"], names=["mu"]).estimate().value == 4.5
    assert Chains(dicts).estimate("mu").value == Chains(ROWS).estimate(0).value == 4.5


def test_arrays_are_wrapped_too():
    np = pytest.importorskip("numpy")
    draws = np.array(ROWS, dtype=np.float32)
    assert Chains(draws, names=np.array(NAMED.names)) == NAMED
    assert Chains({"mu": draws[..., 0], "sigma": draws[..., 1]}) == NAMED
    assert Chains(draws).summary()[np.int64(1)] == NAMED.summary()["sigma"]


def test_a_dict_is_still_one_state_to_metropolis_hastings():
    chains = metropolis_hastings(
        lambda s: -s["k"], {"k": 0}, lambda s, rng: {"k": 1 - s["k"]}, **RUN
    )
    assert chains.estimate(lambda s: s["k"]).value == near(chains.estimate("k").value)


def test_each_name_has_a_trace():
    figure = mc.plots.path(Chains(ROWS, names=["mu", "<b>"]))
    assert {"mu", "<b>"} <= set(ElementTree.fromstring(figure.svg).itertext())


def test_an_error_in_a_run_gives_the_names():
    with pytest.raises(mc.SimulationError, match=r"nan at \{'a'.*seed 1") as caught:
        metropolis(lambda a: a and math.nan, {"a": 0}, **RUN)
    assert list(caught.value.input) == ["a"]


@pytest.mark.parametrize(
    "call, error, message",
    [
        (lambda: metropolis(lambda beta: 0, {"bta": 0}, n=9), TypeError, "did you mean 'beta'"),
        (lambda: metropolis(bowl, {"a": 0}, n=9), TypeError, "missing.*'b'"),
        (lambda: metropolis(never, {}, n=9), TypeError, "keys of start"),
        (lambda: metropolis(never, {1: 0}, n=9), TypeError, "keys of start"),
        (lambda: metropolis(bowl, {"a": 0, "b": [1]}, n=9), TypeError, r"start\['b'\]"),
        (lambda: metropolis(bowl, {"a": 0, "b": 0}, n=9, step={"a": 1}), ValueError, "step must"),
        (lambda: metropolis(lambda a: 0, 0, n=9, starts=[{"a": 0}, {"c": 0}]), ValueError, "start"),
        (lambda: metropolis(lambda a: -math.inf, {"a": 0}, n=9), ValueError, "got {'a': 0.0}"),
        (lambda: metropolis(never, 0, n=9, adapt=True), ValueError, "adapt must be one of"),
        (lambda: Chains(ROWS, names="ab"), TypeError, "names must be a list"),
        (lambda: Chains(ROWS, names=["a", "a"]), ValueError, "names must all differ"),
        (lambda: Chains(ROWS, names=["a"]), ValueError, "one value for each"),
        (lambda: Chains({"a": [[1] * 4], "b": [[1] * 5]}), ValueError, "one shape"),
        (lambda: NAMED.estimate(), TypeError, "one of .'mu', 'sigma'"),
        (lambda: NAMED.estimate("sigm"), ValueError, "did you mean 'sigma'"),
        (lambda: NAMED.estimate(lambda sigm: 0), TypeError, "did you mean 'sigma'"),
        (lambda: NAMED.estimate(2), ValueError, "must be among"),
        (lambda: NAMED.estimate(True), TypeError, "a name or an index"),
        (lambda: NAMED.quantile(95, "mu"), ValueError, "did you mean 0.95"),
        (lambda: Chains([[[[1, 2], [3, 4]]] * 4]).estimate(1), ValueError, "nested"),
        (lambda: Chains([["sun", "rain"] * 2]).summary(), TypeError, "real number, got 'sun'"),
        (lambda: Chains([[1, 2, 3, math.nan]]).summary(), ValueError, r"draws\[0\]\[3\]"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()
