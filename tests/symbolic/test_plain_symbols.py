"""Results are in the symbols of `sympy.abc`, and SymPy's calculus works on them."""

import pickle
from pathlib import Path

import pytest
import sympy
from sympy import Rational
from sympy.abc import c, k, x

import analytic as an
from analytic import symbols
from analytic.derivation import Document

CM, SM = an.ConfigurationModel, an.StructuredModel
REAL = sympy.Symbol("x", real=True)
RELEASED = Path(__file__).parents[1] / "released"
#: Each with a point in a band, where what stands in an absolute value is negative.
QUADRATIC = [
    (CM(3), -1),
    (CM("1,3"), -1),
    (CM("1,3", "laplacian"), Rational(1, 2)),
    (CM("1,3", "normalized_laplacian"), Rational(1, 2)),
    (SM.cliques({2: 1, 3: 1}), -1),
    (SM.bipartite(2, 3), -1),
]
HIGHER = [(CM("5,10"), -1), (SM.cliques({2: 2, 3: 1}), -1)]


def taylor(model, point):
    """The density and its first two derivatives, from differences of the numeric one."""
    step = Rational(1, 10**12)
    low, middle, high = map(
        sympy.sympify, model.density([point - step, point, point + step], digits=45)
    )
    return list(map(float, [middle, (high - low) / 2 / step, (high + low - 2 * middle) / step**2]))


@pytest.mark.parametrize(("model", "point"), QUADRATIC + HIGHER, ids=str)
def test_derivatives_work_in_floats(model, point):
    density, expected = model.closed_form().density, taylor(model, point)
    assert density.free_symbols == {x} == {symbols.x} and expected[0] > 0
    for order in range(2 if (model, point) in HIGHER else 3):
        function = sympy.lambdify(x, density.diff(x, order), cse=True, docstring_limit=0)
        assert function(float(point)) == pytest.approx(expected[order], rel=1e-9)


@pytest.mark.parametrize(("model", "point"), QUADRATIC, ids=str)
def test_limits_and_series(model, point):
    inside, (value, slope, bend) = model.closed_form().inside, taylor(model, point)
    assert float(sympy.limit(inside.diff(x), x, point)) == pytest.approx(slope)
    series = sympy.series(inside, x, point, 3).removeO()
    found = [float(series.diff(x, order).subs(x, point)) for order in range(3)]
    assert found == pytest.approx([value, slope, bend])


def test_a_limit_in_a_parameter_passes_through_an_absolute_value():
    density = CM({1: 1, c: 1}).closed_form().density
    scaled = sympy.limit(sympy.sqrt(c) * density.subs(x, sympy.sqrt(c) * x), c, sympy.oo)
    assert scaled.subs(x, -1) == sympy.sqrt(3) / (4 * sympy.pi)


def test_the_variable_of_an_algebraic_edge_is_not_that_of_the_density():
    model = CM("5,10")
    edge, series = model.band_edge(), model.series("edge", 1)
    assert edge.has(sympy.CRootOf) and sympy.limit(x**2, x, edge) == edge**2
    assert series.removeO().xreplace({x: 5}) == series.removeO().subs(x, 5)
    own = model.series("edge", 1, x=c)
    assert own.removeO().subs(c, 5) == series.removeO().subs(x, 5)
    assert model.expect(x < edge / 2) == pytest.approx(model.cdf(float(edge) / 2))


@pytest.mark.parametrize("variable", [x, REAL, sympy.Symbol("x", positive=True)])
def test_a_mean_takes_any_symbol_named_x(variable):
    f = sympy.Abs(variable - 1) ** 3
    assert CM(3).expect(f, digits=25) == CM(3).expect(sympy.Abs(x - 1) ** 3, digits=25)
    assert CM(3).expect(f) == pytest.approx(CM(3).expect(lambda t: abs(t - 1) ** 3), rel=1e-11)


def variables(steps):
    formulas = (formula for step in steps for formula in (*step.formulas, *step.printed))
    found = sympy.Tuple(*(formula.equation for formula in formulas)).free_symbols
    return {symbol for symbol in found if symbol.name in ("x", "k")}


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (CM("1,3"), {x}),
        (SM.cliques({2: 1, 3: 1}), {x}),
        (CM("poisson(3)"), {x, k}),
        (an.ChungLu(an.Degrees.continuous(c, (c, 1, 3))), {x, k}),
    ],
    ids=lambda value: "" if isinstance(value, set) else repr(value),
)
def test_a_derivation(model, expected):
    assert variables(an.derive(model, 15).steps) == expected


def opened(pattern):
    paths = sorted(RELEASED.glob(f"v*/pickles/{pattern}.pickle"))
    assert paths
    return [pickle.loads(path.read_bytes()) for path in paths]


def test_released_objects_open_in_the_plain_symbols():
    for derivation in opened("*derivation*"):
        assert {x} <= variables(derivation.steps) <= {x, k}
    for form in opened("closed_form"):
        assert form.x == x and form.density.free_symbols == {x}
    for named in opened("named_density"):
        formula = named.expanded()
        assert formula.free_symbols == {x} and not formula.diff(x).has(sympy.re, sympy.Derivative)


def test_a_released_expression_keeps_its_symbol():
    for density in opened("density"):
        assert density.free_symbols == {REAL}


def test_a_real_x_that_the_user_chose_is_stored_as_it_is():
    form = CM("1,3").closed_form(x=REAL)
    items = form, form.named_density, SM.bipartite(2, 3).closed_form(x=REAL)
    document = Document("", sympy.Eq(c, abs(REAL)))
    form, named, structured, document = pickle.loads(pickle.dumps((*items, document)))
    for formula in (form.density, named.expanded(), structured.density, document.items[0][0].right):
        assert formula.free_symbols == {REAL}
