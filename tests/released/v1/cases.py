"""Commit 7f85bef: every kind of object that it could pickle, and what is asked of each."""

import json

import sympy

import analytic as an
from analytic import plotting
from analytic.derivation import Document
from analytic.symbols import h, x, z

c, p, k = sympy.symbols("c p k")
POINT = 1 + sympy.I / 2


def used(item, *calls):
    """An object whose caches are full, since they are pickled with it."""
    for call in calls:
        call(item)
    return item


def ramp():
    return an.Degrees.continuous(k, (k, 1, 3))


def path():
    return an.Network([("a", "b"), ("b", "c"), ("c", "d"), ("b", "e")])


def two():
    return an.ConfigurationModel("5,10")


def ask_degrees(item):
    return [repr(item), str(item.mean()), str(item.pmf(3)), item.is_finite, item.bounded]


def ask_model(item):
    return [repr(item), str(item.moment(2)), item.density([0.5, 2], 0.1).tolist()]


def ask_closed(item):
    density = item.density.subs(x, sympy.S.Half).subs(c, 3)
    return [item.m, float(density), pair(item.h.subs({z: POINT, c: 3})), len(item.roots)]


def pair(value):
    return [complex(value).real, complex(value).imag]


def ask_network(item):
    found = item.dense_density([0.3, 1], 0.1), item.eigenvalues()[-5:], item.degrees()[:5]
    return [repr(item), list(map(str, item.nodes[:5])), *(part.tolist() for part in found)]


def ask_population(item):
    """What a seed draws may change, so only the size of the result is asked."""
    return [repr(item), round(item.density(1, 1), 1)]


def ask_step(item):
    return [item.title, item.check.passed, [str(e.lhs) for e in item.expressions]]


def ask_derivation(item):
    data = json.loads(item.json())
    printed = [bool(text) for text in (str(item), item.latex(), item.markdown())]
    return [item.ok, data["model"], data["degrees"], list(map(ask_step, item.steps)), printed]


def ask_report(item):
    return [item.ok, item.digits, repr(item.model), [check.cells() for check in item.checks]]


def document():
    return Document("Mine", "A sentence.", sympy.Eq(z**2 * h, 1), an.derive(3, 15)["Equation"])


def ask_number(item):
    return [str(item), repr(item)]


def ask_curve(item):
    return [item.x.tolist(), item.density.tolist(), item.label, item.atoms, item.bars]


def ask_failure(item):
    return [type(item).__name__, str(item)]


def ask_mu(item):
    return pair(item.subs(h, (1 - sympy.I) / 10).evalf(15))


def fill_closed_form(item):
    return item.h, item.density, item.roots, item.named_density


#: name: (how it was made, the results that it gives)
SAMPLES = {
    "finite": (lambda: an.Degrees("0:1,3:2,7:1"), ask_degrees),
    "symbolic_degrees": (lambda: an.Degrees({3: p, c: 1 - p}), ask_degrees),
    "poisson": (lambda: an.Degrees.poisson(5), ask_degrees),
    "geometric": (lambda: an.Degrees.geometric(2), ask_degrees),
    "power_law": (lambda: an.Degrees.power_law(3.5, 2), ask_degrees),
    "barabasi_albert": (lambda: an.Degrees.barabasi_albert(2), ask_degrees),
    "continuous": (ramp, ask_degrees),
    "family": (lambda: an.Degrees.poisson(5).law, lambda item: str(item.moment(2))),
    "configuration_model": (two, ask_model),
    "chung_lu": (lambda: an.ChungLu(ramp()), ask_model),
    "poisson_model": (lambda: an.ConfigurationModel("poisson(5)"), ask_model),
    "closed_form": (lambda: two().closed_form(), ask_closed),
    "closed_form_chung_lu": (lambda: an.ChungLu("2,3").closed_form(), ask_closed),
    "closed_form_used": (lambda: used(two().closed_form(), fill_closed_form), ask_closed),
    "closed_form_symbolic": (
        lambda: used(an.ConfigurationModel(c).closed_form(), fill_closed_form),
        ask_closed,
    ),
    "density": (lambda: two().closed_form().density, lambda item: float(item.subs(x, 1))),
    "named_density": (
        lambda: two().closed_form().named_density,
        lambda item: float(item.expanded().subs(x, 1)),
    ),
    "physical_root": (lambda: two().closed_form().h, lambda item: pair(item.subs(z, POINT))),
    "polynomial": (lambda: two().polynomial().as_expr(), str),
    "top_edge": (lambda: an.ConfigurationModel(range(2, 12)).band_edge(), float),
    "symbolic_edge": (
        lambda: an.ConfigurationModel({5: p, 10: 1 - p}).band_edge(),
        lambda item: float(item.subs(p, sympy.S.Half)),
    ),
    "continuous_edge": (lambda: an.ChungLu(ramp()).band_edge(), float),
    "edge_bounds": (lambda: two().edge_bounds(), lambda item: [*map(float, item), repr(item)]),
    "open_integral": (lambda: an.ChungLu(ramp()).generating_function(), ask_mu),
    "open_sum": (lambda: an.ChungLu("power_law(2.5)").generating_function(), ask_mu),
    "real": (lambda: two().density(1, digits=30), ask_number),
    "complex": (lambda: two().message(1 + 1j, digits=30), ask_number),
    "long_array": (
        lambda: two().density([1, 2], digits=20),
        lambda item: list(map(ask_number, item)),
    ),
    "network": (path, ask_network),
    "network_used": (lambda: used(path(), ask_network), ask_network),
    "sampled_network": (lambda: an.Network.sample("2,3", 200, seed=1), ask_network),
    "two_step": (lambda: an.TwoStep("2,3"), lambda item: [repr(item), item.density(1, 0.1)]),
    "population": (lambda: an.PopulationDynamics("2,3", 200, seed=1), ask_population),
    "report": (lambda: an.verify(3, 15), ask_report),
    "symbolic_report": (lambda: an.verify(c, 15), ask_report),
    "check": (lambda: an.verify(3, 15).checks[0], lambda item: item.cells()),
    "derivation": (lambda: an.derive("5,10", 15), ask_derivation),
    "symbolic_derivation": (lambda: an.derive(c, 15), ask_derivation),
    "family_derivation": (lambda: an.derive("poisson(2)", 15), ask_derivation),
    "step": (lambda: an.derive("1,3", 15)["Edges"], ask_step),
    "document": (document, lambda item: [item.title, len(item.items), "z^{2} h" in item.latex()]),
    "curve": (lambda: plotting.curve("0,3", [-1, 0, 1]), ask_curve),
    "eigenvalues": (
        lambda: plotting.Eigenvalues(path()),
        lambda item: plotting.curve(item, (-3, 3)).density.tolist(),
    ),
    "invalid_input": (lambda: an.InvalidInput("a cause"), ask_failure),
    "no_closed_form": (lambda: an.NoClosedForm("a cause"), ask_failure),
    "not_converged": (lambda: an.NotConverged("a cause"), ask_failure),
    "warning": (lambda: an.AnalyticWarning("a cause"), ask_failure),
}
