"""What a release pickled must load in every later one. Add files; never regenerate them."""

import pickle
from pathlib import Path

import pytest

import mcref as mc
from tests.package.stored import later_things, things
from tests.support import codes, near, quiet


@quiet
@pytest.mark.parametrize("path", sorted(Path(__file__).with_name("pickles").iterdir()))
def test_old_pickles_load_and_still_work(path):
    old, new = pickle.loads(path.read_bytes()), things(mc)
    assert old["methods"] == new["methods"] and old["laws"] == new["laws"]
    assert codes(old["estimate"]) == {"constant-output"} and "warning" in str(old["estimate"])
    assert old["comparison"][1].stderr == near(new["comparison"][1].stderr)
    assert old["study"].sd.value == near(new["study"].sd.value)
    assert old["test"].pvalue == new["test"].pvalue
    for before, now in zip(old["laws"], new["laws"]):
        assert repr(before.sample(3, rng=1)) == repr(now.sample(3, rng=1))
    method = old["methods"][4] + old["methods"][7]
    assert mc.estimate(abs, mc.Uniform(), method=method, n=64, rng=1).value == near(0.5)
    if "later" in old:
        old, new = old["later"], later_things(mc)
        assert old["methods"] == new["methods"] and old["laws"] == new["laws"]
        for name in ("simulation", "sensitivity"):
            assert str(old[name]) == str(new[name])
        assert str(old["chains"].summary()) == str(new["chains"].summary())
