"""A seed's results are part of the interface. These are our own outputs, kept so that none changes.

They say nothing of correctness. Add to the files; never regenerate them.
"""

import json
from pathlib import Path

import pytest

import mcref as mc
from tests.distributions.cases import EVERY
from tests.package import smoke
from tests.support import near

DRAWS = json.loads(Path(__file__).with_name("pinned_draws.json").read_text())


def draws(law):
    """Three from `sample` and, to catch a change in rarer branches, the last of 300."""
    found = [*law.sample(3, rng=1), law.sample(300, rng=2)[-1], law.draw(3)]
    return [x for draw in found for x in (draw if isinstance(draw, (list, tuple)) else [draw])]


@pytest.mark.parametrize("name", EVERY)
def test_pinned_draws(name):
    drawn = draws(EVERY[name])
    assert len(drawn) == len(DRAWS[name])
    for found, pinned in zip(drawn, DRAWS[name]):
        assert type(found) is type(pinned)
        assert found == (near(pinned, 1e-11) if isinstance(pinned, float) else pinned)


def test_pinned_results():
    assert smoke.differences(smoke.results(mc)) == []


def test_a_changed_or_shortened_result_is_noticed():
    pinned = json.loads(Path(smoke.__file__).with_name("pinned.json").read_text())
    changed = {"ratio": [x * (1 + 1e-6) for x in pinned["ratio"]], "walks": pinned["walks"][:-1]}
    assert set(smoke.differences({**pinned, **changed})) == set(changed)
