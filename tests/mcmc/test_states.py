"""Whatever a user's function does to the state that it gets or gives, the draws are the same."""

import dataclasses
import threading

import pytest

import mcref as mc
from mcref import mcmc
from tests.support import near, quiet

pytestmark = quiet
RUN = {"n": 20, "warmup": 3, "chains": 2, "rng": 1}


@dataclasses.dataclass
class Record:
    x: float


class Plain:
    def __init__(self, x):
        self.x = x


def array(x):
    return pytest.importorskip("numpy").array([[x]])


def setting(key):
    return lambda box, x: box.__setitem__(key, x)


# How to make a box around a number, read the number, and overwrite it.
BOXES = {
    "list": (lambda x: [x], lambda b: b[0], setting(0)),
    "nested": (lambda x: ([[x]],), lambda b: b[0][0][0], lambda b, x: b[0][0].__setitem__(0, x)),
    "dict": (lambda x: {"a": [x]}, lambda b: b["a"][0], lambda b, x: b["a"].__setitem__(0, x)),
    "array": (array, lambda b: b[0, 0], setting((0, 0))),
    "dataclass": (Record, lambda b: b.x, lambda b, x: setattr(b, "x", x)),
}
each_box = pytest.mark.parametrize("make, read, write", BOXES.values(), ids=BOXES)


@each_box
@pytest.mark.parametrize("reused", [False, True])
def test_gibbs_keeps_each_draw_and_leaves_start_alone(make, read, write, reused):
    start, buffer = [make(0.0), 0.0], make(0.0)

    def count_up(state, rng):
        box = buffer if reused else state[0]
        write(box, read(state[0]) + 1)
        return box

    def double_and_scribble(state, rng):
        value = 2 * read(state[0])
        write(state[0], -99.0)
        return value

    chains = mcmc.gibbs([count_up, double_and_scribble], start, **RUN)
    for chain in chains.draws:
        assert [(read(box), y) for box, y in chain] == [(k, 2 * k) for k in range(4, 24)]
    assert read(start[0]) == 0


@each_box
def test_metropolis_hastings_gives_the_draws_of_pure_functions(make, read, write):
    start, buffer = make(0.5), make(0.0)

    def scribbled(value, *boxes):
        for box in boxes:
            write(box, 99.0)
        return value

    def propose(box, rng):
        write(buffer, read(box) + rng.uniform(-1, 1))
        return scribbled(buffer, box)

    found = mcmc.metropolis_hastings(
        lambda box: scribbled(-(read(box) ** 2), box),
        start,
        propose,
        lambda y, x: scribbled(0.0, y, x),
        **RUN,
    )
    pure = mcmc.metropolis_hastings(
        lambda x: -(x**2), 0.5, lambda x, rng: x + rng.uniform(-1, 1), **RUN
    )
    assert [tuple(map(read, chain)) for chain in found.draws] == list(pure.draws)
    assert read(start) == 0.5


@each_box
def test_chains_share_nothing_with_their_source_or_with_f(make, read, write):
    def refilled(box):
        for k in range(8):
            write(box, float(k))
            yield box

    def read_and_scribble(box):
        value = read(box)
        write(box, 99.0)
        return value

    chains = mcmc.Chains([refilled(make(0.0))])
    assert [chains.estimate(read_and_scribble).value for _ in range(2)] == [3.5, 3.5]


def test_f_may_reuse_its_result():
    result = pytest.importorskip("numpy").zeros(())

    def f(x):
        result[()] = x
        return result

    assert mcmc.Chains([range(8)]).estimate(f).value == near(3.5)


@each_box
def test_any_kind_of_state_is_seen_to_be_stuck(make, read, write):
    chains = mcmc.Chains([[{"box": make(1.0), "other": make(2.0)}] * 4] * 2)
    assert "never moved" in chains.estimate(lambda s: read(s["box"])).warnings[0].message


def test_an_array_of_several_values_is_seen_to_be_stuck():
    chains = mcmc.Chains([[{"pair": array(1.0).repeat(2)}] * 4] * 2)
    assert "never moved" in chains.estimate(lambda s: s["pair"][0]).warnings[0].message


def test_labels_keep_their_identity_and_what_cannot_be_copied_is_let_be():
    labels, locked = [Plain(0), Plain(1)], Record(threading.Lock())
    flip = [lambda s, rng: labels[s[0] is labels[0]], lambda s, rng: s[1]]
    chains = mcmc.gibbs(flip, [labels[0], locked], **RUN)
    assert chains.estimate(lambda s: labels.index(s[0])).value == 0.5


def test_a_plain_object_that_changes_is_refused():
    def count_up(state, rng):
        state[0].x += 1
        return state[0]

    with pytest.raises(mc.SimulationError, match=r"changed after it was drawn.*dataclass"):
        mcmc.gibbs([count_up], [Plain(0)], **RUN)


def test_labelled_columns_are_matched_by_name_and_not_by_place():
    np = pytest.importorskip("numpy")
    records = np.array([(i % 3, 100.0 + i) for i in range(50)], dtype=[("x", float), ("y", float)])
    assert mc.mcmc.Chains([records], names=["y", "x"]).draws[0][1] == (101.0, 1.0)


def test_starts_may_be_the_tuples_of_an_earlier_named_run():
    def run(starts):
        options = {"n": 8, "warmup": 20, "rng": 1, "starts": starts}
        return mc.mcmc.metropolis(lambda a, b: -a * a - b * b, {"a": 0, "b": 0}, **options)

    assert run([(1, 2)]) == run([{"b": 2, "a": 1}])
