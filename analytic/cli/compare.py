"""The command that sets a network beside what its degrees predict."""

from contextlib import ExitStack
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Option

import analytic as an
from analytic.cli import options
from analytic.cli.output import PICTURES, destination
from analytic.errors import InvalidInput, shown


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"


Picture = Annotated[
    str | None, Option("--output", "-o", metavar="PICTURE", help="Also draw a .png, .pdf or .svg.")
]
Eps = Annotated[str, Option(metavar="E", help="The broadening of every spectrum.")]
Seed = Annotated[int, Option(metavar="N", help="The seed of the random graphs and vectors.")]
Style = Annotated[Format, Option("--format", case_sensitive=False, help="The form of the report.")]


def compare(
    network: options.NetworkFiles = None,
    output: Picture = None,
    eps: Eps = "0.05",
    seed: Seed = 0,
    style: Style = Format.TEXT,
    matrix: options.Matrix = "adjacency",
    header: options.Header = None,
    input_format: options.InputFormat = None,
    columns: options.Columns = None,
) -> None:
    """Set a network's true spectrum beside what its degrees predict."""
    kind = Path(output or "").suffix.lower().removeprefix(".")
    if output is not None and kind not in PICTURES:
        raise InvalidInput(f"{shown(output, 200)} names no kind of picture; end it in .png or .pdf")
    if len(network or ()) != 1:
        raise InvalidInput("compare takes one network; give --network FILE once")
    from analytic.cli import sources

    (source,) = given = sources.gather(
        None,
        None,
        network,
        header=header,
        matrix=matrix,
        input_format=input_format,
        columns=columns,
    )
    with ExitStack() as stack:
        if output is not None:
            stream = stack.enter_context(destination(output, sources.files(given), binary=True))
        report = an.compare(source.network, eps, seed)
        if output is not None:
            from matplotlib import rc_context
            from matplotlib.figure import Figure

            from analytic.plotting.style import FOR_PRINT

            figure = Figure(layout="constrained")
            report.plot(figure.subplots())
            with rc_context(FOR_PRINT):
                figure.savefig(stream, format=kind, dpi=150)
    print(report.json() if style == Format.JSON else report)
