"""From the words of a command line to models, networks and grids."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import numpy as np
from sympy import Rational, Rel, Symbol

import analytic as an
from analytic import limits
from analytic.cli.options import ANY_WEIGHT, Method, ModelName
from analytic.core import arguments, exact, matrices
from analytic.core.arrays import Real
from analytic.core.spectrum import Spectrum
from analytic.errors import InvalidInput, shown
from analytic.models import Model

#: The class behind each word of --method, where None is a network's own density. It is loaded only
#: when that is asked for.
_CLASSES = {
    None: "network:Network",
    Method.DEGREE: "models:Model",
    Method.ENSEMBLE: "ensemble.spectrum:Ensemble",
    Method.TWO_STEP: "ensemble.methods:TwoStep",
    Method.POPULATION: "ensemble.methods:PopulationDynamics",
    Method.MESSAGES: "network:MessagePassing",
    Method.DENSE: "network.views:Eigenvalues",
    Method.CHEBYSHEV: "network.views:Estimate",
}
#: The options that describe a source, each with the kinds of source that take it.
NEEDS = {
    **dict.fromkeys(("input_format", "weight", "no_weight", "simple", "bipartite"), ("network",)),
    **dict.fromkeys(("columns", "header"), ("network", "degrees")),
    "symbols": ("spelling",),
}


def flag(name: str) -> str:
    """The option of a parameter."""
    return f"--{name.replace('_', '-')}"


def is_given(name: str, value: object) -> bool:
    """Whether the user gave this parameter. Only --no-header gives False."""
    return value not in (None, "", (), []) and (value is not False or name == "header")


def class_of(method: Method | None) -> type[Spectrum]:
    """The kind of spectrum that a method gives."""
    return resolve_name(f"analytic.{_CLASSES[method]}")


@dataclass(frozen=True)
class InputSource:
    """A spelling, or a file of degrees, a network or a structure. It is read only when needed."""

    kind: str
    text: str
    model_name: ModelName | None
    header: bool | None = None
    symbols: str = ""
    matrix: str = "adjacency"
    input_format: str | None = None
    columns: str | None = None
    weight: str | None = None
    no_weight: bool = False
    simple: bool = False
    bipartite: bool = False

    @property
    def name(self) -> str:
        """The name of the file, if there is one."""
        return "" if self.kind == "spelling" else Path(self.text).name

    @cached_property
    def network(self) -> "an.Network":
        weight = True if str(self.weight).lower() == ANY_WEIGHT else self.weight
        return an.read_network(
            self.text,
            self.header,
            self.input_format,
            self.columns,
            self.matrix,
            False if self.no_weight else weight,
            self.bipartite,
            self.simple,
        )

    @cached_property
    def model(self) -> "Model | an.StructuredModel":
        if self.kind == "structure":
            return an.read_structure(self.text, self.matrix)
        kind = an.ChungLu if self.model_name == ModelName.CHUNG_LU else an.ConfigurationModel
        if self.kind == "network":
            if self.weight is not None or not self.network.graph.plain:
                raise InvalidInput(
                    "this uses only the degrees of the network, and not its weights or self-loops",
                    "give --simple and no --weight, or use density or plot without --method",
                )
            return kind(self.network.degrees(), self.matrix)
        if self.kind == "degrees":
            return kind(an.read_degrees(self.text, self.columns, self.header), self.matrix)
        try:
            return kind(an.Degrees(self.text, self.symbols.replace(",", " ").split()), self.matrix)
        except InvalidInput:
            if os.path.isfile(self.text):
                raise InvalidInput(
                    f"{shown(self.text, 200)} is a file",
                    "put --degrees, --network or --structure before it",
                ) from None
            raise

    def method(self, given: Method | None, broadened: bool = True) -> Method | None:
        """The method asked for, or else one for the true spectrum. None is a network's own.

        Unless it is `broadened`, a table of the density has no room for atoms.
        """
        if self.kind == "structure" and given == Method.TWO_STEP:
            raise InvalidInput(
                f"--method {given} takes no --structure", "use ensemble or population"
            )
        if given and class_of(given).of_graph and self.kind != "network":
            raise InvalidInput(f"--method {given} works on one network", "give --network FILE")
        if given or (self.kind == "network" and not self.model_name):
            return given
        if self.model.exact and (broadened or not self.model.atoms()):
            return Method.DEGREE
        try:
            an.Ensemble(self.model)
        except InvalidInput as error:
            raise InvalidInput(
                error.cause, f"{error.remedy}; --method degree gives the approximation"
            ) from None
        return Method.ENSEMBLE

    def spectrum(self, method: Method | None, **settings: int | None) -> Spectrum:
        """The object that carries a method out, with those of the settings that it takes."""
        kind = class_of(method)
        source = self.network if kind.of_graph else self.model
        if method in (Method.DEGREE, None):
            return source
        given = {"seed": 0} | {name: value for name, value in settings.items() if value is not None}
        taken = {name: value for name, value in given.items() if name in kind.options}
        return kind(source, **taken)  # type: ignore[call-arg]


def require_taken(methods: Sequence[Method | None], **options: object) -> None:
    """Refuse an option that none of these methods takes."""
    for name, value in options.items():
        if is_given(name, value) and not any(name in class_of(m).options for m in methods):
            takers = " or ".join(m for m in Method if name in class_of(m).options)
            if name in class_of(None).options:
                takers += ", or for a network without --method"
            raise InvalidInput(
                f"{flag(name)} is for --method {takers}", "give one, or leave it out"
            )


def require_model_used(sources: Sequence[InputSource], methods: Sequence[Method | None]) -> None:
    """Refuse --model where every method works on the network itself."""
    if sources[0].model_name and all(class_of(method).of_graph for method in methods):
        raise InvalidInput(
            f"--method {methods[0]} works on the network itself, and takes no --model",
            "leave it out, or give --method ensemble or degree",
        )


def gather(
    source: Sequence[str] | None = None,
    degrees: Sequence[str] | None = None,
    network: Sequence[str] | None = None,
    structure: Sequence[str] | None = None,
    model: ModelName | None = None,
    several: bool = False,
    **options: Any,
) -> list[InputSource]:
    """The sources among the parameters of a command: exactly one unless it takes `several`."""
    given = {"spelling": source, "degrees": degrees, "network": network, "structure": structure}
    for name, kinds in NEEDS.items():
        if is_given(name, options.get(name)) and not any(given[kind] for kind in kinds):
            takers = " or ".join("a SOURCE" if k == "spelling" else f"--{k} FILE" for k in kinds)
            raise InvalidInput(f"{flag(name)} is for {takers}", "give that, or leave it out")
    if model and structure and not (source or degrees or network):
        raise InvalidInput("--structure takes no --model", "leave it out")
    if options["no_weight"] and options["weight"] is not None:
        raise InvalidInput("--weight and --no-weight contradict each other", "give one")
    settings = {f.name: options[f.name] for f in fields(InputSource) if f.name in options}
    settings["matrix"] = matrices.checked(options["matrix"])
    found = [
        InputSource(kind, text, model, **settings)
        for kind, texts in given.items()
        for text in texts or ()
    ]
    if not found or (len(found) > 1 and not several):
        problem = f"{len(found)} sources were" if found else "no source was"
        raise InvalidInput(
            f"{problem} given",
            "give one spelling such as 5:1/2,10:1/2, or one of --degrees FILE, --network FILE and "
            "--structure FILE",
        )
    return found


def lower_bound(text: str) -> Rel:
    """The relation that one part of --assume spells. The text never reaches an evaluator."""
    if not (match := re.fullmatch(r"\s*(\w+)\s*(>=|≥|>)([^<>=]+)", text)):
        raise InvalidInput(
            f"--assume {shown(text)} is no lower bound on a symbol",
            "write it like 'a>=2' or 'a>1', with the quotes",
        )
    least = exact.rational(match[3].strip(), f"the bound on {match[1]}")
    return Rel(Symbol(match[1]), least, match[2].replace("≥", ">="))


def files(sources: list[InputSource]) -> list[str]:
    """The files that are read, with the archive that a name like data.zip/edges.csv lies in."""
    paths = [Path(source.text) for source in sources if source.name]
    return [
        str(part) for path in paths for part in (path, *path.parents) if not os.path.isdir(part)
    ]


@dataclass(frozen=True)
class PointRange:
    """Evenly spaced points, held exactly."""

    start: Rational
    stop: Rational
    count: int

    @classmethod
    def parse(cls, text: str) -> "PointRange":
        """START:STOP:COUNT, or a single number."""
        parts = text.split(":") if ":" in text else [text, text, "1"]
        if len(parts) != 3:
            raise InvalidInput(f"--x is {shown(text)}", "write START:STOP:COUNT, like --x=-6:6:121")
        start, stop = (exact.rational(part, "an end of --x") for part in parts[:2])
        count = exact.whole(parts[2], "the count of --x", 1, limits.GRID_POINTS)
        if count == 1 and start != stop:
            raise InvalidInput(f"--x is {shown(text)}, with two ends but one point", "ask for more")
        return cls(start, stop, count)

    @classmethod
    def over(cls, spectrum: Spectrum) -> "PointRange":
        """201 round points that cover a spectrum."""
        low, high = spectrum.span()
        unit = Rational(10) ** int(np.floor(np.log10(min(max(-low, high), high - low))) - 1)
        start, stop = (int(np.ceil(round(end / float(unit), 9))) * unit for end in (-low, high))
        return cls(-start, stop, 201)

    def exact(self) -> list[Rational]:
        step = (self.stop - self.start) / max(1, self.count - 1)
        return [self.start + i * step for i in range(self.count)]

    def floats(self) -> Real:
        """The nearest floats, so that 0.3 is printed and not 0.30000000000000004."""
        steps = max(1, self.count - 1)
        scale = self.start.q * self.stop.q
        first, last = int(self.start * scale), int(self.stop * scale)
        if steps * max(abs(first), abs(last), scale) < 2**53:
            i = np.arange(self.count)
            return (first * (steps - i) + last * i) / (scale * steps)
        ends = arguments.real_array([self.start, self.stop])
        share = np.arange(self.count) / steps
        return ends[0] * (1 - share) + ends[1] * share
