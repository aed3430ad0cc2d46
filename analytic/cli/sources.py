"""From the words of a command line to models, networks and grids."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import numpy as np
from sympy import Rational

import analytic as an
from analytic import limits
from analytic.cli.options import ANY_WEIGHT, Method, ModelName
from analytic.core import arguments, exact, matrices
from analytic.core.arrays import Real
from analytic.core.spectrum import Spectrum
from analytic.errors import InvalidInput, shown
from analytic.models import Model

#: The class behind each word of --method. It is loaded only when that is asked for.
_CLASSES = {
    Method.DEGREE: "models:Model",
    Method.ENSEMBLE: "ensemble.spectrum:Ensemble",
    Method.TWO_STEP: "ensemble.methods:TwoStep",
    Method.POPULATION: "ensemble.methods:PopulationDynamics",
    Method.MESSAGES: "network:Network",
    Method.DENSE: "network.views:Eigenvalues",
    Method.CHEBYSHEV: "network.views:Estimate",
}


def class_of(method: Method) -> type[Spectrum]:
    """The kind of spectrum that a method gives."""
    return resolve_name(f"analytic.{_CLASSES[method]}")


@dataclass(frozen=True)
class InputSource:
    """A spelling, or a file of degrees, a network or a structure. It is read only when needed."""

    kind: str
    text: str
    model_name: ModelName
    header: bool | None = None
    symbols: str = ""
    matrix: str = "adjacency"
    input_format: str | None = None
    columns: str | None = None
    weight: str | None = None
    bipartite: bool = False

    @property
    def name(self) -> str:
        """The name of the file, if there is one."""
        return "" if self.kind == "spelling" else Path(self.text).name

    @cached_property
    def network(self) -> "an.Network":
        return an.read_network(
            self.text,
            self.header,
            self.input_format,
            self.columns,
            self.matrix,
            True if str(self.weight).lower() == ANY_WEIGHT else self.weight,
            self.bipartite,
        )

    @cached_property
    def model(self) -> "Model | an.StructuredModel":
        if self.kind == "structure":
            return an.read_structure(self.text, self.matrix)
        kind = an.ChungLu if self.model_name == ModelName.CHUNG_LU else an.ConfigurationModel
        if self.kind == "network":
            if self.weight is not None:
                raise InvalidInput(
                    "this uses only the degrees of the network, and not its weights; leave out "
                    "--weight, or use compare, or density or plot with --method messages, "
                    "chebyshev or dense"
                )
            return kind(self.network.degrees(), self.matrix)
        if self.kind == "degrees":
            return kind(an.read_degrees(self.text, self.columns), self.matrix)
        try:
            return kind(an.Degrees(self.text, self.symbols.replace(",", " ").split()), self.matrix)
        except InvalidInput:
            if os.path.isfile(self.text):
                raise InvalidInput(
                    f"{shown(self.text, 200)} is a file; put --degrees, --network or "
                    "--structure before it"
                ) from None
            raise

    def method(self, given: Method | None) -> Method:
        """The method asked for, or the natural one."""
        if self.kind == "structure" and given == Method.TWO_STEP:
            raise InvalidInput(f"--method {given} takes no --structure; use ensemble or population")
        if given and class_of(given).of_graph and self.kind != "network":
            raise InvalidInput(f"--method {given} works on one network; give --network FILE")
        if self.model_name == ModelName.CHUNG_LU:  # Message passing would ignore the model.
            return given or Method.DEGREE
        return given or (Method.MESSAGES if self.kind == "network" else Method.DEGREE)

    def spectrum(self, method: Method, **settings: int | None) -> Spectrum:
        """The object that carries a method out, with those of the settings that it takes."""
        kind = class_of(method)
        source = self.network if kind.of_graph else self.model
        taken = {name: value for name, value in settings.items() if name in kind.options}
        is_own = method in (Method.DEGREE, Method.MESSAGES)
        return source if is_own else kind(source, **taken)  # type: ignore[call-arg]


def gather(
    source: Sequence[str] | None = None,
    degrees: Sequence[str] | None = None,
    network: Sequence[str] | None = None,
    structure: Sequence[str] | None = None,
    model: ModelName = ModelName.CONFIGURATION,
    several: bool = False,
    **options: Any,
) -> list[InputSource]:
    """The sources among the parameters of a command: exactly one unless it takes `several`."""
    for name in ("input_format", "weight", "bipartite"):
        if options[name] not in (None, False) and not network:
            flag = f"--{name.replace('_', '-')}"
            raise InvalidInput(f"{flag} is for a network file; give --network FILE with it")
    if options["columns"] is not None and not (network or degrees):
        raise InvalidInput("--columns is for a file; give --network FILE or --degrees FILE with it")
    if structure and (options.get("symbols") or model != ModelName.CONFIGURATION):
        raise InvalidInput("--structure takes neither --model nor --symbols; leave them out")
    settings = {f.name: options[f.name] for f in fields(InputSource) if f.name in options}
    settings["matrix"] = matrices.checked(options["matrix"])
    given = {"spelling": source, "degrees": degrees, "network": network, "structure": structure}
    found = [
        InputSource(kind, text, model, **settings)
        for kind, texts in given.items()
        for text in texts or ()
    ]
    if not found or (len(found) > 1 and not several):
        problem = f"{len(found)} sources were" if found else "no source was"
        raise InvalidInput(
            f"{problem} given; give one spelling such as 5:1/2,10:1/2, or one of --degrees FILE, "
            "--network FILE and --structure FILE"
        )
    return found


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
            raise InvalidInput(f"--x is {shown(text)}; write START:STOP:COUNT, like --x=-6:6:121")
        start, stop = (exact.rational(part, "an end of --x") for part in parts[:2])
        count = exact.whole(parts[2], "the count of --x", 1, limits.GRID_POINTS)
        if count == 1 and start != stop:
            raise InvalidInput(f"--x is {shown(text)}, with two ends but one point; ask for more")
        return cls(start, stop, count)

    @classmethod
    def over(cls, spectrum: Spectrum) -> "PointRange":
        """201 round points that cover a spectrum."""
        low, high = spectrum.span()
        unit = Rational(10) ** int(np.floor(np.log10(high)) - 1)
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
