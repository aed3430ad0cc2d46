"""What every object promises: value semantics, threads, no global state, and short displays."""

import copy
import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import flint
import gmpy2
import mpmath
import numpy as np
import pytest
import sympy

import analytic as an
from tests.helpers import assert_digits

a, b, p, k = sympy.symbols("a b p k")
MODELS = [
    an.ConfigurationModel("5,10"),
    an.ConfigurationModel({a: p, b: 1 - p}),
    an.ConfigurationModel("power_law(2.5)"),
    an.ConfigurationModel(range(1, 300)),
    an.ChungLu("5,10"),
    an.ChungLu(an.Degrees.continuous(1, (k, 2, 6))),
]


@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_models_pickle_and_compare_by_value(model):
    if not model.degrees.free_symbols:
        model.cdf(1)  # Fill the caches.
    for twin in (pickle.loads(pickle.dumps(model)), copy.deepcopy(model)):
        assert [twin == other for other in MODELS] == [model is other for other in MODELS]
        assert hash(twin) == hash(model)


def test_results_pickle():
    model = MODELS[0]
    for result in (
        model.edge_bounds(),
        model.closed_form(),
        model.closed_form().h,
        MODELS[3].band_edge(),
        MODELS[5].band_edge(),
    ):
        assert pickle.loads(pickle.dumps(result)) == result
    assert str(pickle.loads(pickle.dumps(derivation := an.derive(3)))) == str(derivation)


def test_long_numbers_show_and_keep_their_digits():
    model = an.ConfigurationModel(3)
    for value, exact in [
        (model.bands(40)[0][1], sympy.sqrt(8)),
        (model.message(1, 40), (1 - sympy.sqrt(-7)) / 4),
    ]:
        twin = pickle.loads(pickle.dumps(value))
        assert (
            isinstance(value, (mpmath.mpf, mpmath.mpc))
            and twin == value
            and hash(twin) == hash(value)
        )
        assert str(abs(exact.as_real_imag()[value.imag != 0]).evalf(40))[:-1] in repr(twin)
        assert_digits(sympy.sympify(value), exact, 40)


def results(digits):
    model, tail = an.ConfigurationModel("1,2,3,9"), an.ConfigurationModel("barabasi_albert(2)")
    return [
        model.density("1.1", digits=digits),
        model.bands(digits),
        model.atoms(digits),
        model.leading_eigenvalue(digits),
        model.enclose_density("0.7", digits=digits),
        model.density(sympy.sqrt(2), "1e-3", digits),
        tail.message("1+0.1j", digits),
        an.Network([(0, 1), (1, 2)]).density(1, "0.1", digits),
        an.verify(3, digits).ok,
        # Floats cannot confirm these points, so they go to arbitrary precision.
        model.density(model.bands()[-1][1] * (1 - 1e-13)),
        model.message(1.2345678e-70 + 1e-70j),
    ]


@pytest.mark.slow
def test_threads_at_different_digits_do_not_disturb_each_other():
    precisions = [15, 60, 30] * 2
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(results, precisions))
    alone = {digits: results(digits) for digits in set(precisions)}
    assert together == [alone[digits] for digits in precisions]


@pytest.mark.slow
def test_no_call_changes_or_depends_on_global_state():
    def state():
        numpy = np.geterr(), np.random.get_state()[1].tolist()
        return mpmath.mp.prec, flint.ctx.prec, gmpy2.get_context().precision, numpy

    expected = results(40)
    sympy.core.cache.clear_cache()
    with mpmath.workdps(5), np.errstate(all="raise"):
        before = state()
        assert results(40) == expected
        MODELS[0].rvs(3), an.Network.sample("2,3", 400, 1).density(1)
        assert an.derive("2:5,3:7").ok
        assert state() == before


@pytest.mark.parametrize(
    "x", ["0.1", 0.1, Fraction(1, 10), sympy.Rational(1, 10), "1/10", np.float64(0.1)]
)
def test_exact_input_never_passes_through_a_float(x):
    expected = (
        3 * sympy.sqrt(8 - sympy.Rational(1, 100)) / (2 * sympy.pi * (9 - sympy.Rational(1, 100)))
    )
    assert_digits(an.ConfigurationModel(3).density(x, digits=60), expected, 60)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda m: m.density(1, -0.1), "eps"),
        (lambda m: m.density(1, float("nan")), "eps"),
        (lambda m: m.density([1, float("nan")]), "nan"),
        (lambda m: m.density(1j), "complex"),
        (lambda m: m.density("one"), "not a finite number"),
        (lambda m: m.density([[1], [1, 2]]), "unequal"),
        (lambda m: m.density(1, digits=0), "digits"),
        (lambda m: m.density(1, digits=2.5), "digits"),
        (lambda m: m.message(0), "infinite"),
        (lambda m: m.moment(-2), "order"),
        (lambda m: m.ppf(1.1), "0 to 1"),
        (lambda m: m.edge_bounds("sharp"), "tangent"),
        (lambda m: m.rvs(3, seed="x"), "seed"),
    ],
)
def test_bad_arguments_name_their_cause(call, cause):
    with pytest.raises(an.InvalidInput, match=cause):
        call(MODELS[0])


@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_display_is_short_and_computes_nothing(model, monkeypatch):
    shown = [model, model.degrees, an.TwoStep(model), model.edge_bounds()]
    if model.degrees.is_finite and len(model.excess()) < 4:
        shown.append(model.closed_form())
    for costly in (
        "numeric.floats.roots",
        "numeric.precise.solve",
        "symbolic.closed_forms.solution.Solution._reduce",
    ):
        monkeypatch.setattr(f"analytic.{costly}", None)
    for item in shown:
        assert len(repr(item)) < 450 and "0x" not in repr(item)
        assert item._repr_latex_().startswith("$") and len(item._repr_latex_()) < 4000


def test_a_lazy_mpmath_constant_is_exact():
    assert MODELS[0].density(mpmath.pi, digits=40) == MODELS[0].density(sympy.pi, digits=40)
