"""A sentence says what it is true of, a quantity is named once, and a letter means one thing."""

import re
from collections import Counter

import pytest
import sympy

import analytic as an
from tests.typesetting.reading import equations

CM = an.ConfigurationModel


def prose(derivation):
    return " ".join(str(derivation).split())


@pytest.mark.parametrize("matrix", ["adjacency", "laplacian", "normalized_laplacian"])
@pytest.mark.parametrize("degrees", ["0,4", "1"])
def test_a_regular_graph_is_called_exact(degrees, matrix):
    text = prose(an.derive(CM(degrees, matrix), 15))
    assert "this is the true spectrum" in text and not re.search("approximation|tail", text)


def test_anything_else_is_called_an_approximation(derivation):
    table = derivation.model.degrees
    regular = table.is_finite and len(table.weights().keys() - {0}) == 1
    exact = regular and not derivation.model.poisson_edges
    text = prose(derivation)
    assert ("belong to the approximation" in text) != exact and "two-step" not in text
    assert ("Ensemble gives the true spectrum, and an.distance" in text) != exact


@pytest.mark.parametrize(
    ("model", "mass"),
    [
        (CM("1:0.9,10:0.1"), "0.374"),
        (CM("1,2,3"), "0.0814471"),
        (CM("poisson(1)"), "0.455938"),
        (an.ChungLu(2), "0.216074"),
        (CM("2:9,12:1"), "0.125701"),
        (CM("1:2,2:1", "laplacian"), "1/3"),  # Paths: one component for every two leaves
    ],
    ids=repr,
)
def test_the_true_mass_at_zero_stands_beside_atoms_and_gaps(model, mass):
    assert f"The true ensemble has an atom of mass {mass}" in prose(an.derive(model, 15))


def test_the_leading_eigenvalue_is_called_an_estimate_and_has_few_digits(derived):
    text = prose(derived("quartic"))
    assert "lambda_1 ~= 3.32874 " in text and "only the approximation's estimate" in text


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("degrees", ["poisson(5)", "3:1e6,60:1"])
def test_hubs_that_hide_the_leading_eigenvalue_lead_to_the_remedy(degrees):
    assert "leading_eigenvalue takes the number of nodes" in prose(an.derive(degrees, 15))


@pytest.mark.filterwarnings("ignore::analytic.AnalyticWarning")
@pytest.mark.parametrize(("name", "comb"), [("poisson", True), ("heavy", False)])
def test_a_comb_is_named_where_there_is_one(derived, name, comb):
    derivation = derived(name)
    gaps = (derivation.model.density([7 + n / 100 for n in range(20)]) == 0).any()
    assert ("comb" in prose(derivation)) == gaps == comb


def test_a_laplacian_has_its_own_sentences(derivation):
    text, laplacian = prose(derivation), derivation.model.matrix != "adjacency"
    assert ("spectral gap" in text) == ("Laplacian" in text) == laplacian
    assert not laplacian or not re.search(r"symmetric about 0|lambda_1|z\^2 h =|Im\(z h\)", text)


def defined(derivation):
    return [left for left, _ in equations(derivation.latex()) if left not in ("", "h")]


def test_a_quantity_is_named_once(derivation):
    assert max(Counter(defined(derivation)).values()) == 1
    named = [f.right for step in derivation.steps for f in step.shown if str(f.left)[:2] == "A_"]
    assert len(set(named)) == len(named) and not any(value.is_Symbol for value in named)


def test_a_long_formula_has_named_parts(derived):
    assert {"A_{1}", "A_{2}"} <= set(defined(derived("two symbols")))


def test_no_letter_is_both_a_name_and_the_stem_of_another(derivation):
    names = set(defined(derivation)) - {"z^{*}", "z_{*}"}
    assert names and not {name.partition("_")[0] for name in names if "_" in name} & names


@pytest.mark.slow
@pytest.mark.parametrize("letters", ["k K", "W t", "c P", "d theta", "U M", "E G", "alpha rho"])
def test_a_parameter_keeps_its_letter_to_itself(letters):
    degree, weight = sympy.symbols(letters)
    derivation = an.derive({degree: weight, 3: 1}, 15)
    sentences = [
        s for step in derivation.steps for s in (step.why, *step.remarks, step.check.claim)
    ]
    names = [name for name in defined(derivation) if not name.startswith(("{p}", "{q}"))]
    ours = " ".join([*re.findall(r"\$(.*?)\$", " ".join(sentences)), *names])
    ours = re.sub(r"(\\theta|d)_(c|\{c\})", r"\1_0", ours)  # This c stands for "critical".
    for name in map(sympy.latex, (degree, weight)):
        assert not re.search(rf"(?<![A-Za-z\\]){re.escape(name)}(?![A-Za-z']|\}}')", ours), name
    assert derivation.ok
