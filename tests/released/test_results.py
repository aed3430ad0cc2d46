"""What was stored with a release opens, and it and the release's programs give the same results."""

import pickle
import subprocess
import sys

import pytest

from tests.released.programs import PROGRAMS
from tests.released.record import HERE, RELEASES, opened, plain, recorded

RESULTS = recorded("results")
SAMPLES = [(release, name) for release, cases in RELEASES.items() for name in cases.SAMPLES]
VALUES = {
    *("finite", "symbolic_degrees", "poisson", "power_law", "continuous", "chung_lu", "real"),
    *("configuration_model", "closed_form", "closed_form_used", "two_step"),
    *("top_edge", "continuous_edge", "complex", "Percolated", "Rescaled", "measure", "nullity"),
    *("measures_laplacian", "ensemble_laplacian", "threshold", "family_edge", "laplacian_edge"),
    *("cliques", "anderson", "cover", "nodes", "link", "structured_ensemble", "system_edge"),
}


def assert_same(found, expected):
    """A table may have gained keys."""
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert_same(found[key], value)
    elif isinstance(expected, list):
        for pair in zip(found, expected, strict=True):
            assert_same(*pair)
    elif isinstance(expected, float):
        assert found == pytest.approx(expected, rel=1e-9, abs=1e-12)
    else:
        assert found == expected


@pytest.mark.parametrize(("release", "name"), SAMPLES)
def test_a_released_pickle_gives_the_same_results_and_can_be_stored_again(release, name):
    ask = RELEASES[release].SAMPLES[name][1]
    for item in (opened(release, name), pickle.loads(pickle.dumps(opened(release, name)))):
        assert_same(plain(ask(item)), RESULTS[f"{release}/{name}"])


@pytest.mark.parametrize(("release", "name"), [c for c in SAMPLES if c[1] in VALUES])
def test_a_released_value_equals_the_same_value_made_today(release, name):
    old, new = opened(release, name), RELEASES[release].SAMPLES[name][0]()
    assert old == new and hash(old) == hash(new)


def test_every_pickle_opens_in_a_process_that_has_imported_nothing():
    code = "import pickle, sys\nfor path in sys.argv[1:]: pickle.load(open(path, 'rb'))"
    files = sorted(HERE.glob("*/pickles/*.pickle"))
    assert len(files) == len(SAMPLES)
    subprocess.run([sys.executable, "-c", code, *files], check=True, cwd=HERE.parents[1])


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_released_program_gives_the_same_results(name):
    assert_same(plain(PROGRAMS[name]()), RESULTS[name])
