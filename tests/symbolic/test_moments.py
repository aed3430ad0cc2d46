from functools import cache
from itertools import product

import numpy as np
import pytest
import sympy
from sympy import Rational, S

import analytic as an
from analytic.models.moments import approximate_moment, true_moment

a, b, c, p = sympy.symbols("a b c p")


@pytest.mark.parametrize(
    ("spelling", "shared", "true", "approximate"),
    [
        ("2,3", "5/2 21/2 517/10", "13813/50 77661/50", "13783/50 77103/50"),
        ("1,2,3", "2 22/3 98/3", "4334/27 67792/81", "4304/27 66406/81"),
    ],
)
def test_known_moments(spelling, shared, true, approximate):
    model = an.ConfigurationModel(spelling)
    for moment, last in ((model.ensemble_moment, true), (model.moment, approximate)):
        assert [moment(r) for r in range(2, 11, 2)] == [
            Rational(v) for v in f"{shared} {last}".split()
        ]
        assert (moment(0), moment(7)) == (1, 0)


def by_enumeration(p_k, order):
    """Follow every walk from the root, drawing each node's degree when it is first reached."""
    mean = sum(k * w for k, w in p_k.items())

    @cache
    def walks(place, children, left):
        if len(place) > left or not left:
            return S(int(not place))
        total = walks(place[:-1], children, left - 1) if place else S.Zero
        known = dict(children)
        for child in ((*place, i) for i in range(known[place])):
            if child in known:
                total += walks(child, children, left - 1)
            else:
                total += sum(
                    k * w / mean * walks(child, children | {(child, k - 1)}, left - 1)
                    for k, w in p_k.items()
                    if k
                )
        return total

    return sum(w * walks((), frozenset({((), k)}), order) for k, w in p_k.items())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("spelling", "order"),
    [*product(["1,2,3", "0:1,1:2,4:1"], [6, 8]), ("1:3,2:1", 14), ("1:1,3:2", 10)],
)
def test_ensemble_moments_equal_enumeration(spelling, order):
    model = an.ConfigurationModel(spelling)
    assert model.ensemble_moment(order) == by_enumeration(model.degrees.weights(), order)


@pytest.mark.slow
@pytest.mark.parametrize(
    "model",
    [an.ConfigurationModel("1,2,3"), an.ConfigurationModel("poisson(2)"), an.ChungLu("1,3")],
    ids=repr,
)
def test_ensemble_moments_equal_traces_of_sampled_graphs(model):
    traces = []
    for seed in range(8):
        square = (adjacency := an.Network.sample(model, 30_000, seed).adjacency()) @ adjacency
        traces.append(
            [
                (power * power).sum() / 30_000
                for power in (square, square @ adjacency, square @ square)
            ]
        )
    mean, error = np.mean(traces, axis=0), np.std(traces, axis=0, ddof=1) / np.sqrt(8)
    expected = np.array([float(model.ensemble_moment(r)) for r in (4, 6, 8)])
    assert (abs(mean - expected) <= 4 * error + 5e-4 * expected).all()
    assert abs(mean[2] - float(model.moment(8))) > abs(mean[2] - expected[2])


def test_the_approximation_first_misses_by_c_times_the_variance_of_q():
    moments = [S.One, *sympy.symbols("M1:5")]
    misses = [
        true_moment(moments[: n + 1], 1) - approximate_moment(moments[: n + 1], 1)
        for n in range(1, 5)
    ]
    _, mean, second, third, _ = moments
    variance = (third - 2 * second + mean) / mean - ((second - mean) / mean) ** 2
    assert [sympy.cancel(miss) for miss in misses[:3]] == [0, 0, 0]
    assert sympy.cancel(misses[3] - mean * variance) == 0


def test_erdos_renyi_moments_are_polynomials():
    for model in (an.ConfigurationModel(an.Degrees.poisson(c)), an.ChungLu({c: 1})):
        assert sympy.expand(model.ensemble_moment(8)) == c + 14 * c**2 + 28 * c**3 + 14 * c**4
    assert sympy.Poly(
        an.ConfigurationModel(an.Degrees.poisson(c)).ensemble_moment(16), c
    ).LC() == sympy.catalan(8)


@pytest.mark.parametrize("method", ["moment", "ensemble_moment"])
def test_symbolic_moments_take_values(method):
    model, rule = an.ConfigurationModel({a: p, b: 1 - p}), {a: 2, b: 7, p: Rational(1, 3)}
    assert getattr(model, method)(10).subs(rule) == getattr(model.subs(rule), method)(10)


def test_a_regular_graph_has_no_error_and_a_heavy_tail_no_moment():
    regular = an.ConfigurationModel(4)
    assert regular.moment(30) == regular.ensemble_moment(30)
    heavy = an.ConfigurationModel("barabasi_albert(2)")
    assert (heavy.moment(2), heavy.moment(4), heavy.ensemble_moment(4)) == (
        4,
        S.Infinity,
        S.Infinity,
    )


def test_two_step_moments_are_exact_through_order_ten():
    method = an.TwoStep({a: p, 3: 1 - p})
    assert [
        sympy.cancel(method.moment(r) - method.model.ensemble_moment(r)) == 0 for r in (8, 10, 12)
    ] == [True, True, False]
