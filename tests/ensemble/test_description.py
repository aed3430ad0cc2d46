"""Both classes of model come to one description, and the solver's error carries its remedy."""

import pickle
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest

import analytic as an
from analytic.ensemble.description import describe
from analytic.structure.disorder import Cauchy

MATRICES = ["adjacency", "laplacian", "normalized_laplacian"]


@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize("degrees", ["0,3,4", "poisson(2)", "power_law(2.5)"])
def test_a_structure_of_one_kind_is_described_as_its_degrees_are(degrees, matrix):
    plain = describe(an.ConfigurationModel(degrees, matrix))
    structured = describe(an.StructuredModel.disordered(degrees).with_matrix(matrix))
    for name in ("matrix", "even", "unit", "isolated", "tail"):
        assert getattr(plain, name) == getattr(structured, name)
    assert float(plain.centre) == float(structured.centre)
    for description in (plain, structured):
        low, high = description.bounds
        assert low <= 0 < high


def test_cauchy_energies_are_a_heavy_tail():
    assert describe(an.StructuredModel.disordered("3", energies=Cauchy(0, 1))).tail == 1


def test_the_isolated_nodes_count_in_the_distance_to_the_spectrum():
    """The rest of this Laplacian's spectrum lies above 3."""
    true, z = an.Ensemble("0,9,10", "laplacian"), 0.01 + 0.01j
    assert complex(true.cauchy_transform(z, digits=15)) == pytest.approx(true.cauchy_transform(z))


def test_a_pickle_or_another_matrix_derives_its_own_description():
    true = an.Ensemble("2,3")
    value = true.density(1, 0.1)
    assert b"description" not in (stored := pickle.dumps(true))
    assert pickle.loads(stored).density(1, 0.1) == value
    assert true.with_matrix("laplacian").moment(1) == true.degrees.mean()


def test_a_moment_with_special_functions_is_a_number():
    moment = an.Ensemble("poisson(3)", "normalized_laplacian").moment(4)
    assert float(moment) == pytest.approx(2.92053, abs=1e-5)
    assert float(moment.evalf(30)) == pytest.approx(float(moment), abs=1e-14)


def test_the_error_holds_an_eps_that_works():
    true = an.Ensemble("1,3")
    with pytest.raises(an.NotConverged) as caught:
        true.density(1, eps=0)
    error = caught.value
    assert np.isfinite(true.density(1, eps=error.eps))
    for copy in (pickle.loads(pickle.dumps(error)), error.at("here")):
        assert (copy.eps, copy.tolerance, copy.remedy) == (error.eps, None, error.remedy)
        assert str(copy).endswith(str(error))


@pytest.mark.slow
def test_a_point_that_fails_in_another_process_is_explained():
    with (
        ProcessPoolExecutor(1, get_context("spawn")) as pool,
        pytest.raises(an.NotConverged) as caught,
    ):
        an.Ensemble("1,3").density(0, eps=1e-7, executor=pool, tolerance=1e-12)
    assert caught.value.eps > 1e-7
