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
    ENSEMBLE = "ensemble"
    CHEBYSHEV = "chebyshev"


class Format(StrEnum):
    TEXT = "text"
    LATEX = "latex"
    MARKDOWN = "markdown"
    JSON = "json"


_SOURCE = "Degrees, such as 3, or 2,3,4, or 5:1/2,10:1/2, or 'poisson(5)'."
_DEGREES = "A degree sequence, or a table of degree and count."
_NETWORK = "An edge list, a matrix, or a file in any common graph format."
_WEIGHT = "Take weights that a network file does not declare. A name or a position says which."
_METHOD = "Without it, the true spectrum of the network or of the random graphs."

#: What --weight stands for when no name follows it.
ANY_WEIGHT = "true"

# Each is a list, so that a second one is an error or a second curve, and is never dropped.
Sources = Annotated[list[str] | None, Argument(metavar="SOURCE", help=_SOURCE, show_default=False)]
DegreeFiles = Annotated[list[str] | None, Option("--degrees", metavar="FILE", help=_DEGREES)]
NetworkFiles = Annotated[list[str] | None, Option("--network", metavar="FILE", help=_NETWORK)]
StructureFiles = Annotated[
    list[str] | None, Option("--structure", metavar="FILE", help="Nodes and links, in TOML.")
]
Model = Annotated[
    ModelName | None,
    Option("--model", case_sensitive=False, help="The random graph; configuration unless given."),
]
Header = Annotated[
    bool | None,
    Option("--header/--no-header", help="Whether a table starts with column names, if unclear."),
]
Symbols = Annotated[str, Option(metavar="A,B", help="Names that SOURCE may use, as in a:p,b:1-p.")]
Assume = Annotated[
    list[str] | None,
    Option("--assume", metavar="BOUNDS", help="Lower bounds on symbols, as in 'a>=2,b>1'."),
]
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
        metavar="E",
        help="Broadening. Unless given: 0 for degree, else 0.01, or 0.05 in a plot, in units of "
        "the weights.",
    ),
]
OneMethod = Annotated[Method | None, Option("--method", case_sensitive=False, help=_METHOD)]
Methods = Annotated[
    list[Method] | None,
    Option("--method", case_sensitive=False, help=f"{_METHOD} May be repeated."),
]
Seed = Annotated[
    int | None, Option(metavar="N", help="The seed of a random method; 0 unless given.")
]
Size = Annotated[
    int | None, Option(metavar="N", help="The members of population; 100,000 unless given.")
]
Errors = Annotated[
    bool, Option("--errors", help="Add the error of ensemble, population or chebyshev.")
]
Tolerance = Annotated[
    str | None,
    Option(metavar="T", help="The error allowed to ensemble, to messages or to a network."),
]
Vectors = Annotated[int | None, Option(metavar="N", help="The random vectors of chebyshev.")]
Matrix = Annotated[
    str, Option("--matrix", metavar="NAME", help="adjacency, laplacian or normalized_laplacian.")
]
InputFormat = Annotated[
    str | None,
    Option("--input-format", metavar="NAME", help="The format of a network file, if unclear."),
]
Columns = Annotated[
    str | None,
    Option("--columns", metavar="A,B", help="The columns to read: names, or positions from 1."),
]
Weight = Annotated[str | None, Option("--weight", metavar="[NAME]", help=_WEIGHT)]
NoWeight = Annotated[bool, Option("--no-weight", help="Drop the weights of a network file.")]
Simple = Annotated[
    bool,
    Option("--simple", help="Drop a network's self-loops, repeats, directions and weights."),
]
Bipartite = Annotated[
    bool, Option("--bipartite", help="The two ends in a network file are two kinds of node.")
]
Width = Annotated[
    str | None, Option(metavar="PT", help="The line width of LaTeX in points, or column for 246.")
]
Numbered = Annotated[bool, Option("--numbered", help="Number and label the equations of LaTeX.")]
Checks = Annotated[
    bool, Option("--checks/--no-checks", help="Whether LaTeX and Markdown report the checks.")
]
Random = Annotated[
    int | None, Option("--random", metavar="N", help="Check N random models in place of SOURCE.")
]
