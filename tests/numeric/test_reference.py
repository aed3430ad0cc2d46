"""Figures to 55 digits that were computed outside this package."""

import json
from pathlib import Path

import pytest

import analytic as an
from tests.helpers import assert_digits, number

CASES = json.loads((Path(__file__).parents[1] / "data" / "reference.json").read_text())


@pytest.fixture(params=CASES, ids=lambda case: f"{case['model']}-{','.join(case['weights'])}")
def case(request):
    kind = {"configuration": an.ConfigurationModel, "chung_lu": an.ChungLu}[request.param["model"]]
    return kind(request.param["weights"]), request.param


def test_some_reference_has_a_gap_and_some_an_atom():
    assert any(len(case["bands"]) > 1 for case in CASES) and any(case["atoms"] for case in CASES)


def test_densities(case):
    model, expected = case
    assert expected["density"]
    for point in expected["density"]:
        x, eps, value = point["x"], point["eps"], number(point["value"])
        assert_digits(model.density(x, eps, 50), value, 50)
        assert model.density(x, eps) == pytest.approx(float(value), abs=1e-12)
        low, high = model.enclose_density(x, eps, 40)
        assert number(low) - value * 1e-54 <= value <= number(high) + value * 1e-54


def test_bands_and_atoms(case):
    model, expected = case
    bands = [(max(left, 0), right) for left, right in model.bands(50) if right > 0]
    atoms = [atom for atom in model.atoms(50) if atom[0] >= 0]
    assert bands
    for found, pairs in ((bands, expected["bands"]), (atoms, expected["atoms"])):
        for ours, theirs in zip(found, pairs, strict=True):
            for first, second in zip(
                ours, theirs.values() if isinstance(theirs, dict) else theirs, strict=True
            ):
                assert_digits(first, second, 50)
