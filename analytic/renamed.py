"""The old names of modules, which released programs import and released pickles hold."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

#: Each old module, and the modules that now hold what it held, all within `analytic`. A package
#: that moved takes its modules along.
MODULES = {
    "arguments": "core.arguments",
    "beyond": "ensemble.methods",
    "continuous": "degrees.continuous",
    "core.long_numbers": "core.digits",
    "derivation.data": "typesetting.data",
    "derivation.document": "typesetting.document",
    "derivation.latex": "typesetting.latex",
    "derivation.markdown": "typesetting.markdown",
    "derivation.notation": "typesetting.notation",
    "derivation.printing": "typesetting.printing",
    "derivation.records": "typesetting.records",
    "derivation.shorten": "typesetting.shorten",
    "derivation.support": "derivation.edges",
    "derivation.text": "typesetting.text",
    "derivation.typeset": "typesetting.typeset",
    "derivation.widths": "typesetting.widths",
    "edge_list": "network.edge_list",
    "ensemble.blas": "core.blas",
    "exact": "core.exact",
    "families": "degrees.families",
    "models.base": "models.model",
    "models.exact_results": "models.model",
    "network.readers": "readers",
    "numeric.compiled": "core.vectors",
    "numeric.digits": "core.digits",
    "numeric.graph": "network.graph",
    "numeric.law": "numeric.transforms numeric.equations",
    "numeric.passing": "network.passing",
    "numeric.passing_precise": "network.passing_precise",
    "numeric.patience": "network.convergence",
    "numeric.population": "ensemble.population",
    "numeric.precision": "core.precision",
    "numeric.sampling": "network.sampling",
    "numeric.spectra": "numeric.solvers",
    "numeric.spread": "core.threads",
    "numeric.sweeps": "network.sweeps",
    "numeric.tables": "ensemble.edge_counts",
    "numeric.two_step": "ensemble.two_step",
    "peaks": "degrees.peaks",
    "plotting.ranges": "plotting.curves",
    "progress": "core.progress",
    "readers.declared": "readers.node_ids",
    "readers.edge_comments": "readers.snap_konect",
    "readers.edge_doubts": "readers.edge_checks",
    "readers.other_tables": "readers.edge_doubts",
    "readers.packing": "readers.archives",
    "readers.table": "readers.rows",
    "results": "models.edges",
    "spelling": "degrees.spelling",
    "symbolic.closed_form": "models.closed_form symbolic.solution",
    "symbolic.discriminants": "symbolic.elimination",
    "symbolic.moments": "models.moments symbolic.expansion",
    "symbolic.sums": "degrees.sums",
    "verification.formulas": "verification.checks",
    "unevaluated": "degrees.open_forms",
}


class _Forwarding(ModuleType):
    """Stands for a module that was split, or for a package whose modules moved."""

    def __getattr__(self, name: str) -> Any:
        old = self.__name__.removeprefix("analytic.")
        if _new_names(f"{old}.{name}"):
            return import_module(f"{self.__name__}.{name}")
        for home in () if name.startswith("__") else _homes(old):
            if hasattr(home, name):
                return getattr(home, name)
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")


def _new_names(old: str) -> list[str]:
    package, _, name = old.rpartition(".")
    if old not in MODULES and package in MODULES:
        first, *others = _homes(package)
        inside = f"{first.__name__}.{name}"
        moved = not others and hasattr(first, "__path__") and find_spec(inside)
        return [inside.removeprefix("analytic.")] if moved else []
    return MODULES.get(old, "").split()


def _homes(old: str) -> list[ModuleType]:
    return [import_module(f"analytic.{new}") for new in _new_names(old)]


class _Finder(MetaPathFinder, Loader):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: object = None
    ) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        return ModuleSpec(name, self) if package == "analytic" and _new_names(old) else None

    def exec_module(self, module: ModuleType) -> None:
        first, *others = homes = _homes(module.__name__.removeprefix("analytic."))
        if not others and not hasattr(first, "__path__"):
            sys.modules[module.__name__] = first  # The same object, so that its state is shared.
            return
        public = {name for home in homes for name in vars(home) if not name.startswith("_")}
        vars(module).update(__doc__=first.__doc__, __path__=[], __all__=sorted(public))
        module.__class__ = _Forwarding


def install() -> None:
    """Let `import` and `pickle` find the old names. Nothing loads until one is asked for."""
    sys.meta_path.insert(0, _Finder())
