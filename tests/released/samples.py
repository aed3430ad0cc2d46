"""Every kind of object that the release could pickle, and what is asked of each once it is open.

With commit 7f85bef first on the path, running this file writes the data beside it. That data is a
record of the release, and is never written again with later code.
"""

import inspect
import json
import pickle
import re
from importlib import import_module
from pathlib import Path

import numpy as np
import sympy

import analytic as an
from analytic import plotting
from analytic.derivation import Document
from analytic.symbols import h, x, z

HERE = Path(__file__).parent
c, p, k = sympy.symbols("c p k")
POINT = 1 + sympy.I / 2


def _used(item, *calls):
    """An object whose caches are full, since they are pickled with it."""
    for call in calls:
        call(item)
    return item


def _ramp():
    return an.Degrees.continuous(k, (k, 1, 3))


def _path():
    return an.Network([("a", "b"), ("b", "c"), ("c", "d"), ("b", "e")])


def _two():
    return an.ConfigurationModel("5,10")


def _degrees(item):
    return [repr(item), str(item.mean()), str(item.pmf(3)), item.is_finite, item.bounded]


def _model(item):
    return [repr(item), str(item.moment(2)), item.density([0.5, 2], 0.1).tolist(), item.shift]


def _closed(item):
    density = item.density.subs(x, sympy.S.Half).subs(c, 3)
    return [item.m, float(density), _pair(item.h.subs({z: POINT, c: 3})), len(item.roots)]


def _pair(value):
    return [complex(value).real, complex(value).imag]


def _network(item):
    found = item.density([0.3, 1], 0.1), item.eigenvalues()[-5:], item.degrees()[:5]
    return [repr(item), list(map(str, item.nodes[:5])), *(part.tolist() for part in found)]


def _step(item):
    return [item.title, item.check.passed, [str(e.lhs) for e in item.expressions]]


def _derivation(item):
    data = json.loads(item.json())
    printed = [bool(text) for text in (str(item), item.latex(), item.markdown())]
    return [item.ok, data["model"], data["degrees"], list(map(_step, item.steps)), printed]


def _report(item):
    return [item.ok, item.digits, repr(item.model), [check.cells() for check in item.checks]]


def _document():
    return Document("Mine", "A sentence.", sympy.Eq(z**2 * h, 1), an.derive(3, 15)["Equation"])


def _number(item):
    return [str(item), repr(item)]


def _curve(item):
    return [item.x.tolist(), item.density.tolist(), item.label, item.atoms, item.bars]


def _failure(item):
    return [type(item).__name__, str(item)]


def _mu(item):
    return _pair(item.subs(h, (1 - sympy.I) / 10).evalf(15))


def _fill_closed_form(item):
    return item.h, item.density, item.roots, item.named_density


#: name: (how it was made, the results that it gives)
SAMPLES = {
    "finite": (lambda: an.Degrees("0:1,3:2,7:1"), _degrees),
    "symbolic_degrees": (lambda: an.Degrees({3: p, c: 1 - p}), _degrees),
    "poisson": (lambda: an.Degrees.poisson(5), _degrees),
    "geometric": (lambda: an.Degrees.geometric(2), _degrees),
    "power_law": (lambda: an.Degrees.power_law(3.5, 2), _degrees),
    "barabasi_albert": (lambda: an.Degrees.barabasi_albert(2), _degrees),
    "continuous": (_ramp, _degrees),
    "family": (lambda: an.Degrees.poisson(5).law, lambda item: str(item.moment(2))),
    "configuration_model": (_two, _model),
    "chung_lu": (lambda: an.ChungLu(_ramp()), _model),
    "poisson_model": (lambda: an.ConfigurationModel("poisson(5)"), _model),
    "closed_form": (lambda: _two().closed_form(), _closed),
    "closed_form_chung_lu": (lambda: an.ChungLu("2,3").closed_form(), _closed),
    "closed_form_used": (lambda: _used(_two().closed_form(), _fill_closed_form), _closed),
    "closed_form_symbolic": (
        lambda: _used(an.ConfigurationModel(c).closed_form(), _fill_closed_form),
        _closed,
    ),
    "density": (lambda: _two().closed_form().density, lambda item: float(item.subs(x, 1))),
    "named_density": (
        lambda: _two().closed_form().named_density,
        lambda item: float(item.expanded().subs(x, 1)),
    ),
    "physical_root": (lambda: _two().closed_form().h, lambda item: _pair(item.subs(z, POINT))),
    "polynomial": (lambda: _two().polynomial().as_expr(), str),
    "top_edge": (lambda: an.ConfigurationModel(range(2, 12)).band_edge(), float),
    "symbolic_edge": (
        lambda: an.ConfigurationModel({5: p, 10: 1 - p}).band_edge(),
        lambda item: float(item.subs(p, sympy.S.Half)),
    ),
    "continuous_edge": (lambda: an.ChungLu(_ramp()).band_edge(), float),
    "edge_bounds": (lambda: _two().edge_bounds(), lambda item: [*map(float, item), repr(item)]),
    "open_integral": (lambda: an.ChungLu(_ramp()).generating_function(), _mu),
    "open_sum": (lambda: an.ChungLu("power_law(2.5)").generating_function(), _mu),
    "real": (lambda: _two().density(1, digits=30), _number),
    "complex": (lambda: _two().message(1 + 1j, digits=30), _number),
    "long_array": (
        lambda: _two().density([1, 2], digits=20),
        lambda item: list(map(_number, item)),
    ),
    "network": (_path, _network),
    "network_used": (lambda: _used(_path(), _network), _network),
    "sampled_network": (lambda: an.Network.sample("2,3", 200, seed=1), _network),
    "two_step": (lambda: an.TwoStep("2,3"), lambda item: [repr(item), item.density(1, 0.1)]),
    "population": (
        lambda: an.PopulationDynamics("2,3", 200, seed=1),
        lambda item: [repr(item), *item.estimate(1, 0.2)],
    ),
    "report": (lambda: an.verify(3, 15), _report),
    "symbolic_report": (lambda: an.verify(c, 15), _report),
    "check": (lambda: an.verify(3, 15).checks[0], lambda item: item.cells()),
    "derivation": (lambda: an.derive("5,10", 15), _derivation),
    "symbolic_derivation": (lambda: an.derive(c, 15), _derivation),
    "family_derivation": (lambda: an.derive("poisson(2)", 15), _derivation),
    "step": (lambda: an.derive("1,3", 15)["Edges"], _step),
    "document": (_document, lambda item: [item.title, len(item.items), "z^{2} h" in item.latex()]),
    "curve": (lambda: plotting.curve("0,3", [-1, 0, 1]), _curve),
    "eigenvalues": (
        lambda: plotting.Eigenvalues(_path()),
        lambda item: plotting.curve(item, (-3, 3)).density.tolist(),
    ),
    "invalid_input": (lambda: an.InvalidInput("a cause"), _failure),
    "no_closed_form": (lambda: an.NoClosedForm("a cause"), _failure),
    "not_converged": (lambda: an.NotConverged("a cause"), _failure),
    "warning": (lambda: an.AnalyticWarning("a cause"), _failure),
}

#: What the manual and the worked derivations of the release offer, beyond `analytic.__all__`.
OFFERED = {
    "analytic.families": "Family Poisson Geometric PowerLaw BarabasiAlbert FAMILIES",
    "analytic.plotting": "Curve Eigenvalues curve message_clouds plot plot_graphical_solution "
    "plot_messages plot_range real_solutions",
    "analytic.plotting.style": "FOR_PRINT",
    "analytic.derivation": "Derivation Document Formula Label Proof Step Table derive",
    "analytic.verification": "Check Report verify",
    "analytic.symbols": "h u z x k RESERVED",
    "analytic.models": "Model ConfigurationModel ChungLu as_model",
    "analytic.results": "EdgeBounds ContinuousEdge",
    "analytic.beyond": "TwoStep PopulationDynamics",
    "analytic.degrees": "Degrees Finite",
    "analytic.continuous": "Continuous",
    "analytic.network": "Network",
    "analytic.readers": "read_degrees read_network",
    "analytic.exact": "PRECISION_LOCK",
    "analytic.errors": "AnalyticError AnalyticWarning InvalidInput NoClosedForm NotConverged",
    "analytic.cli": "main run",
    "analytic.symbolic.closed_form": "ClosedForm",
    "analytic.symbolic.edges": "TopEdge",
    "analytic.symbolic.physical_root": "PhysicalRoot",
    "analytic.symbolic.bounds": "METHODS",
    "analytic.symbolic.equation": "inverse_function",
    "analytic.symbolic.moments": "approximate_moment true_moment",
}


def parameters(item):
    """[name, kind, default] for each parameter, or None for what cannot be called."""
    try:
        found = inspect.signature(item).parameters.values()
    except (TypeError, ValueError):
        return None
    return [[q.name, q.kind.name, None if q.default is q.empty else repr(q.default)] for q in found]


def commands():
    """{command: {flag: default}}"""
    import typer

    from analytic.cli.commands import app

    return {
        name: {
            flag: str(option.default)
            for option in command.params
            for flag in (*option.opts, *option.secondary_opts)
        }
        for name, command in typer.main.get_command(app).commands.items()
    }


def choices():
    """The words that each flag with a fixed choice takes."""
    from analytic.cli import options

    return {name: list(getattr(options, name)) for name in ("Format", "Method", "ModelName")}


def json_keys(data, start=""):
    """The path to every key in nested data."""
    if isinstance(data, list):
        return {key for item in data for key in json_keys(item, start)}
    if isinstance(data, dict):
        inner = {key for name, v in data.items() for key in json_keys(v, f"{start}{name}/")}
        return {start + name for name in data} | inner
    return set()


def _names():
    offered = {"analytic": " ".join(an.__all__), **OFFERED}
    for module, names in offered.items():
        for name in names.split():
            item = getattr(import_module(module), name)
            yield f"{module}:{name}", parameters(item)
            owners = [o for o in getattr(item, "__mro__", ()) if o.__module__[:8] == "analytic"]
            if module == "analytic" or name not in an.__all__:
                for member in sorted({m for o in owners for m in vars(o) if m[0] != "_"}):
                    yield f"{module}:{name}.{member}", parameters(getattr(item, member))


def _write():
    home = Path(an.__file__).parent
    modules = [
        ".".join(f.relative_to(home.parent).with_suffix("").parts) for f in home.rglob("*.py")
    ]
    results = {}
    for name, (make, ask) in SAMPLES.items():
        stored = pickle.dumps(make())
        (HERE / "pickles" / f"{name}.pickle").write_bytes(stored)
        results[name] = ask(pickle.loads(stored))
    interface = {
        "modules": sorted(module.removesuffix(".__init__") for module in modules),
        "names": dict(_names()),
        "limits": {name: v for name, v in vars(an.limits).items() if name.isupper()},
        "commands": commands(),
        "choices": choices(),
        "json": sorted(json_keys(json.loads(an.derive("5,10", 15).json()))),
    }
    for name, data in {"results": results, "interface": interface}.items():
        text = json.dumps(data, indent=1, default=np.generic.item)
        (HERE / f"{name}.json").write_text(re.sub(r"\n {3,}|\n  (?=[]}])", "", text) + "\n")


if __name__ == "__main__":
    _write()
