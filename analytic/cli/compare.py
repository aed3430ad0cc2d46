"""The command that sets a network beside what its degrees predict."""

from contextlib import nullcontext
from enum import StrEnum
from typing import Annotated

from typer import Context, Option

import analytic as an
from analytic.cli import options
from analytic.cli.output import picture, picture_format
from analytic.errors import InvalidInput


class ReportFormat(StrEnum):
    TEXT = "text"
    JSON = "json"


class NullModel(StrEnum):
    DEGREES = "degrees"
    CORRELATIONS = "correlations"


Picture = Annotated[
    str | None, Option("--output", "-o", metavar="PICTURE", help="Also draw a .png, .pdf or .svg.")
]
Eps = Annotated[
    str | None, Option(metavar="E", help="The broadening; 0.05 unless given, in units of weights.")
]
Seed = Annotated[int, Option(metavar="N", help="The seed of the random graphs and vectors.")]
Null = Annotated[
    NullModel, Option("--null", case_sensitive=False, help="What the random graphs hold fixed.")
]
Graphs = Annotated[
    int | None,
    Option(metavar="N", help="The most random graphs to draw; 199, or fewer for a large network."),
]
Style = Annotated[
    ReportFormat, Option("--format", case_sensitive=False, help="The form of the report.")
]


def compare(
    context: Context,
    network: options.NetworkFiles = None,
    output: Picture = None,
    eps: Eps = None,
    seed: Seed = 0,
    null: Null = NullModel.DEGREES,
    graphs: Graphs = None,
    style: Style = ReportFormat.TEXT,
    matrix: options.Matrix = "adjacency",
    header: options.Header = None,
    input_format: options.InputFormat = None,
    columns: options.Columns = None,
    weight: options.Weight = None,
    no_weight: options.NoWeight = False,
    simple: options.Simple = False,
    bipartite: options.Bipartite = False,
) -> None:
    """Set a network's true spectrum beside what its degrees predict."""
    if output is not None:
        picture_format(output)
    if len(network or ()) != 1:
        raise InvalidInput("compare takes one network", "give --network FILE once")
    from analytic.cli import sources

    (source,) = given = sources.gather(**context.params)
    with nullcontext() if output is None else picture(output, sources.files(given)) as ax:
        report = an.compare(source.network, eps, seed, null=str(null), graphs=graphs)
        if ax is not None:
            report.plot(ax)
    print(report.json() if style == ReportFormat.JSON else report)
