"""The arguments and options of the commands."""

from enum import StrEnum
from typing import Annotated

from typer import Argument, Option


class ModelName(StrEnum):
    CONFIGURATION = "configuration"
    CHUNG_LU = "chung-lu"


class Method(StrEnum):
    DEGREE = "degree"
    MESSAGES = "messages"
    DENSE = "dense"
    TWO_STEP = "two-step"
    POPULATION = "population"


class Format(StrEnum):
    TEXT = "text"
    LATEX = "latex"
    MARKDOWN = "markdown"
    JSON = "json"


_SOURCE = "Degrees, such as 3, or 2,3,4, or 5:1/2,10:1/2, or 'poisson(5)'."
_DEGREES = "A degree sequence, or a table of degree and count."
_NETWORK = "An edge list, or a Matrix Market, GML, GraphML or Pajek file."
_METHOD = "messages for a network and degree otherwise, unless given."

# Each is a list, so that a second one is an error or a second curve, and is never dropped.
Sources = Annotated[list[str] | None, Argument(metavar="SOURCE", help=_SOURCE, show_default=False)]
DegreeFiles = Annotated[list[str] | None, Option("--degrees", metavar="FILE", help=_DEGREES)]
NetworkFiles = Annotated[list[str] | None, Option("--network", metavar="FILE", help=_NETWORK)]
Model = Annotated[
    ModelName, Option("--model", case_sensitive=False, help="The kind of random graph.")
]
Header = Annotated[
    bool | None,
    Option(
        "--header/--no-header", help="Whether an edge list starts with column names, if unclear."
    ),
]
Symbols = Annotated[str, Option(metavar="A,B", help="Names that SOURCE may use, as in a:p,b:1-p.")]
Digits = Annotated[int, Option(metavar="N", help="Significant digits of the results and checks.")]
MaybeDigits = Annotated[
    int | None, Option(metavar="N", help="Significant digits; floats without it.")
]
Output = Annotated[str | None, Option("--output", "-o", metavar="FILE", help="Write to this file.")]
Picture = Annotated[
    str, Option("--output", "-o", metavar="FILE", help="A .png, .pdf or .svg file.")
]
Style = Annotated[
    Format | None,
    Option(
        "--format", case_sensitive=False, help="Text, or what the name of FILE says, unless given."
    ),
]
Fragment = Annotated[bool, Option("--fragment", help="LaTeX without the document around it.")]
Grid = Annotated[
    str | None,
    Option("--x", metavar="START:STOP:COUNT", help="The points; over the spectrum unless given."),
]
Eps = Annotated[
    str | None,
    Option(
        metavar="E", help="Broadening. Unless given: 0 for degree, else 0.01, or 0.05 in a plot."
    ),
]
OneMethod = Annotated[Method | None, Option("--method", case_sensitive=False, help=_METHOD)]
Methods = Annotated[
    list[Method] | None,
    Option("--method", case_sensitive=False, help=f"{_METHOD} May be repeated."),
]
Seed = Annotated[int, Option(metavar="N", help="The seed of population dynamics.")]
Size = Annotated[int, Option(metavar="N", help="The members in population dynamics.")]
Errors = Annotated[bool, Option("--errors", help="Add the standard error of population dynamics.")]
