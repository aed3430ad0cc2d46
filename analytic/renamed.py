"""Where the things that stored pickles name have moved to."""

import sys
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

#: Each module that is gone, with the one that took its place and the names that pickles may hold.
#: A name that changed is written old=new.
MODULES = {
    "beyond": ("ensemble.methods", "PopulationDynamics TwoStep"),
    "continuous": ("degrees.continuous", "Continuous"),
    "core.long_numbers": ("core.digits", "Complex Real LongArray=MpArray _restored showing"),
    "derivation.document": ("typesetting.document", "Document"),
    "derivation.notation": ("typesetting.notation", "Label"),
    "derivation.records": ("typesetting.records", "Formula Proof Step Table"),
    "families": ("degrees.families", "BarabasiAlbert Family Geometric Poisson PowerLaw"),
    "numeric.digits": ("core.digits", "Complex Real showing"),
    "numeric.graph": ("network.graph", "Graph"),
    "plotting.ranges": ("network.views", "Eigenvalues Estimate"),
    "results": ("models.edges", "EdgeBounds ContinuousEdge=NumericEdge"),
    "symbolic.closed_form": ("models.closed_form", "ClosedForm"),
    "symbolic.radicals": ("core.named", "Named"),
    "symbolic.real_formulas": (
        "symbolic.closed_forms.real_formulas",
        "Abs Mul Piecewise StrictGreaterThan StrictLessThan floating sign",
    ),
    "symbolic.refusals": ("symbolic.closed_forms.refusals", "Integral"),
    "symbolic.systems.stable": ("symbolic.polynomials.stable", "Polynomial"),
    "unevaluated": ("degrees.open_forms", "OpenIntegral OpenSum"),
}


class _Moved(ModuleType):
    """Stands for a module that is gone. The new one loads when a pickle asks for a name."""

    def __getattr__(self, name: str) -> Any:
        home, names = MODULES[self.__name__.removeprefix("analytic.")]
        for old, _, new in (entry.partition("=") for entry in names.split()):
            if name == old:
                return resolve_name(f"analytic.{home}:{new or old}")
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")


def install() -> None:
    """Put the old modules where `pickle` looks for them."""
    for old in MODULES:
        sys.modules[f"analytic.{old}"] = _Moved(f"analytic.{old}")
