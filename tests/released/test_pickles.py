"""What was stored with the release, commit 7f85bef, opens and gives the same results."""

import json
import pickle

import pytest

from tests.released.samples import HERE, SAMPLES

RESULTS = json.loads((HERE / "results.json").read_text())


def opened(name):
    return pickle.loads((HERE / "pickles" / f"{name}.pickle").read_bytes())


def assert_same(found, expected):
    if isinstance(expected, list):
        for pair in zip(found, expected, strict=True):
            assert_same(*pair)
    elif isinstance(expected, float):
        assert found == pytest.approx(expected, rel=1e-9, abs=1e-12)
    else:
        assert found == expected


@pytest.mark.parametrize("name", SAMPLES)
def test_a_released_pickle_gives_the_same_results_and_can_be_stored_again(name):
    ask = SAMPLES[name][1]
    assert_same(ask(opened(name)), RESULTS[name])
    assert_same(ask(pickle.loads(pickle.dumps(opened(name)))), RESULTS[name])


@pytest.mark.parametrize(
    "name",
    [
        *("finite", "symbolic_degrees", "poisson", "power_law", "continuous", "chung_lu"),
        *("configuration_model", "closed_form", "closed_form_used", "two_step", "population"),
        *("top_edge", "continuous_edge", "real", "complex"),
    ],
)
def test_a_released_value_equals_the_same_value_made_today(name):
    old, new = opened(name), SAMPLES[name][0]()
    assert old == new and hash(old) == hash(new)
