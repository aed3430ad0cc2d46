"""A right number must not mislead."""

import copy
import pickle
import warnings

import numpy as np
import pytest
import sympy
from scipy.sparse.linalg import eigsh

import analytic as an
from analytic.symbols import x, z
from tests.helpers import assert_digits

quiet = pytest.mark.filterwarnings("error::analytic.AnalyticWarning")
k = sympy.Symbol("k")


@pytest.mark.parametrize(
    "degrees", ["poisson(5)", "geometric(3)", an.Degrees.poisson(5).truncate(40), "5:1,400:1e-7"]
)
def test_hubs_that_hide_the_leading_eigenvalue_bring_a_warning(degrees):
    with pytest.warns(an.AnalyticWarning, match="nodes="):
        assert an.ConfigurationModel(degrees).leading_eigenvalue() is None


@quiet
@pytest.mark.parametrize(
    "model",
    [
        an.ConfigurationModel("poisson(5)"),
        an.ChungLu(an.Degrees.continuous(sympy.exp(-k / 9), (k, 9, sympy.oo))),
    ],
    ids=repr,
)
def test_the_leading_eigenvalue_at_a_given_size_is_that_of_a_graph(model):
    network = an.Network.sample(model, 20_000, seed=1)
    (sampled,), _ = eigsh(network.adjacency(), 1, which="LA", v0=np.ones(network.n_nodes))
    assert model.leading_eigenvalue(nodes=20_000) == pytest.approx(
        sampled, rel=0.04 if model.poisson_edges else 0.01
    )


@quiet
def test_a_size_drops_only_what_is_too_rare():
    model = an.ConfigurationModel("5:999,12:1")
    assert model.leading_eigenvalue(nodes=1000) == model.leading_eigenvalue() > 5
    assert_digits(model.leading_eigenvalue(20, nodes=900), 5, 20)
    assert an.ConfigurationModel("1,2").leading_eigenvalue() is None


@pytest.mark.parametrize("digits", [None, 10])
@pytest.mark.parametrize(
    "model",
    [
        an.ConfigurationModel("poisson(5)"),
        an.ChungLu("poisson(3)"),
        an.ConfigurationModel("poisson(1)", "laplacian"),
    ],
    ids=repr,
)
def test_a_zero_in_an_unbounded_tail_is_explained(model, digits):
    with pytest.warns(an.AnalyticWarning, match="comb"):
        assert not model.density(["8.5", "9.5"], digits=digits).any()


@quiet
def test_other_zeros_need_no_warning():
    assert an.ConfigurationModel("poisson(5)").density(0.001) == 0
    assert an.ConfigurationModel("poisson(5)").density(7, eps=0.01) > 0
    assert an.ConfigurationModel("5,10").density(7) == 0


@pytest.mark.parametrize(
    "make",
    [
        lambda z: an.ConfigurationModel("5,10").cauchy_transform(z, digits=25),
        lambda z: an.ConfigurationModel("5,10", "laplacian").message(z, digits=25),
        lambda z: an.Network([(0, 1), (1, 2)]).messages(0.7 + 1j, digits=25).reshape(2, 2),
        lambda z: an.Ensemble(3).cauchy_transform(z, digits=25),
    ],
)
def test_the_parts_of_an_array_of_long_numbers(make):
    array = make([[1 + 1j, 2 + 1j], [3.1 + 2j, -1 + 1j]])
    for view in (array, array.T, array[:, 0], array.copy(), array.ravel()[::-1]):
        parts = zip(
            view.flat,
            view.real.flat,
            np.imag(view).flat,
            view.conj().flat,
            np.conj(view).flat,
            strict=True,
        )
        for value, real, imaginary, *conjugates in parts:
            assert (real, imaginary) == (value.real, value.imag) and imaginary != 0
            assert len(str(imaginary)) > 25
            assert all(c.real == real and c.imag + imaginary == 0 for c in conjugates)
    assert np.allclose((2 * array).imag.astype(float), 2 * array.astype(complex).imag)
    assert complex(array.sum()) == pytest.approx(array.astype(complex).sum())
    assert type(array == array) is np.ndarray and repr(array).startswith("array(")


def test_a_real_array_has_no_imaginary_part():
    array = an.ConfigurationModel(3).density([0, 1], digits=25)
    assert list(array.real) == list(array) == list(array.conj()) and not array.imag.any()


@pytest.mark.parametrize(
    "again", [copy.copy, copy.deepcopy, lambda v: pickle.loads(pickle.dumps(v))]
)
def test_a_long_number_keeps_every_bit_when_it_is_copied(again):
    model = an.ConfigurationModel(3)
    for value in (model.density(1, digits=30), model.message(1 + 1j, 30), model.density(9, 0, 5)):
        assert again(value) == value and repr(again(value)) == repr(value)


def test_a_long_number_prints_all_its_digits_in_every_way():
    value = an.ConfigurationModel(3).density(1, digits=30)
    for text in (str(value), repr(value), f"{value}", format(value), "%s" % value):  # noqa: UP031
        assert "0.157906649755422146190" in text


@pytest.mark.parametrize("method", ["density", "cauchy_transform"])
@pytest.mark.parametrize("digits", [None, 10])
@pytest.mark.parametrize("point", [x, z, 1 + k])
def test_a_symbol_for_a_point_is_named_once(method, digits, point):
    with pytest.raises(
        an.InvalidInput, match=r"^[xz] is symbolic( \((?!re\()[^;]*\))?; substitute"
    ):
        getattr(an.ConfigurationModel(3), method)(point, digits=digits)


def test_subs_takes_what_sympy_takes():
    model = an.ConfigurationModel(k)
    assert (
        model.subs(k, 3) == model.subs("k", 3) == model.subs([(k, 3)]) == an.ConfigurationModel(3)
    )
    assert an.Ensemble(model).subs(k, 3) == an.Ensemble(3)
    with pytest.raises(an.InvalidInput, match="subs"):
        model.subs(k)


@pytest.mark.parametrize(
    "edge",
    [
        an.ChungLu(an.Degrees.continuous(k, (k, 1, 3))).band_edge(),
        an.ConfigurationModel("poisson(4)", "normalized_laplacian").lowest_edge(),
    ],
    ids=str,
)
def test_a_numeric_edge_prints_as_python_that_makes_it_again(edge):
    with warnings.catch_warnings(action="error"):
        names = {
            **vars(sympy),
            "k": k,
            **{name: getattr(an, name) for name in ("ChungLu", "ConfigurationModel", "Degrees")},
        }
        assert eval(sympy.srepr(2 * edge), names) == 2 * edge == eval(str(2 * edge), names)
