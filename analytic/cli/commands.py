"""The commands, of which `compare` has a file of its own."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

import analytic as an
from analytic.cli import options
from analytic.cli.compare import compare
from analytic.cli.options import Format, Method
from analytic.cli.output import destination, picture, picture_format
from analytic.errors import InvalidInput

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

_ENDINGS = {".tex": Format.LATEX, ".md": Format.MARKDOWN, ".json": Format.JSON}


def _version(asked: bool) -> None:
    if asked:
        print(f"analytic {an.__version__}")
        raise typer.Exit


@app.callback()
def top(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Exact, checked eigenvalue spectra of random networks with arbitrary degrees."""


@app.command()
def derive(
    context: typer.Context,
    source: options.Sources = None,
    degrees: options.DegreeFiles = None,
    network: options.NetworkFiles = None,
    model: options.Model = None,
    style: options.Style = None,
    digits: options.Digits = 50,
    output: options.Output = None,
    fragment: options.Fragment = False,
    symbols: options.Symbols = "",
    header: options.Header = None,
    matrix: options.Matrix = "adjacency",
    input_format: options.InputFormat = None,
    columns: options.Columns = None,
    width: options.Width = None,
    numbered: options.Numbered = False,
    checks: options.Checks = True,
    structure: options.StructureFiles = None,
    weight: options.Weight = None,
    no_weight: options.NoWeight = False,
    simple: options.Simple = False,
    bipartite: options.Bipartite = False,
    assume: options.Assume = None,
) -> None:
    """Derive the spectrum step by step, and check each step."""
    from analytic.cli import sources
    from analytic.core import exact
    from analytic.typesetting import widths

    exact.digit_count(digits)
    (given,) = sources.gather(**context.params)
    style = style or _ENDINGS.get(Path(output or "").suffix.lower(), Format.TEXT)
    if (width is not None or numbered or fragment) and style != Format.LATEX:
        raise InvalidInput(
            "--width, --numbered and --fragment are for LaTeX", "add --format latex, or -o FILE.tex"
        )
    if not checks and style not in (Format.LATEX, Format.MARKDOWN):
        raise InvalidInput("--no-checks is for LaTeX and Markdown", "choose one with --format")
    widths.line_width(width)
    bounds = [sources.lower_bound(part) for text in assume or () for part in text.split(",")]
    with destination(output, sources.files([given])) as stream:
        found = an.derive(given.spectrum(Method.DEGREE), digits, given.name, bounds)
        writers: dict[Format, Callable[[], str]] = {
            Format.TEXT: lambda: f"{found}\n",
            Format.LATEX: lambda: found.latex(not fragment, width, numbered, checks),
            Format.MARKDOWN: lambda: found.markdown(checks),
            Format.JSON: found.json,
        }
        text = writers[style]()
        if not found.ok:  # It is shown, but does not take the place of a good file.
            print(text, end="")
            raise an.AnalyticError("a check failed, so this derivation cannot be trusted")
        stream.write(text)


@app.command()
def verify(
    context: typer.Context,
    source: options.Sources = None,
    degrees: options.DegreeFiles = None,
    network: options.NetworkFiles = None,
    model: options.Model = None,
    digits: options.Digits = 50,
    symbols: options.Symbols = "",
    header: options.Header = None,
    matrix: options.Matrix = "adjacency",
    input_format: options.InputFormat = None,
    columns: options.Columns = None,
    random: options.Random = None,
    seed: options.Seed = None,
    structure: options.StructureFiles = None,
    weight: options.Weight = None,
    no_weight: options.NoWeight = False,
    simple: options.Simple = False,
    bipartite: options.Bipartite = False,
) -> None:
    """Compare the exact results with the numeric backend."""
    from analytic.cli import sources
    from analytic.core import exact

    exact.digit_count(digits)
    if random is not None:
        from analytic.cli.random_models import verify_random

        for name in ("source", "degrees", "network", "structure", *sources.NEEDS):
            if sources.is_given(name, context.params[name]):
                what = "the source" if name == "source" else sources.flag(name)
                raise InvalidInput("--random draws its own models", f"leave out {what}")
        raise typer.Exit(verify_random(random, digits, seed or 0, model and str(model), matrix))
    if seed is not None:
        raise InvalidInput("--seed is for --random N", "leave it out")
    (given,) = sources.gather(**context.params)
    report = an.verify(given.spectrum(Method.DEGREE), digits)
    print(report)
    raise typer.Exit(0 if report.ok else 1)


@app.command()
def density(
    context: typer.Context,
    source: options.Sources = None,
    degrees: options.DegreeFiles = None,
    network: options.NetworkFiles = None,
    model: options.Model = None,
    x: options.Grid = None,
    eps: options.Eps = None,
    digits: options.MaybeDigits = None,
    method: options.OneMethod = None,
    output: options.Output = None,
    size: options.Size = None,
    seed: options.Seed = None,
    errors: options.Errors = False,
    header: options.Header = None,
    matrix: options.Matrix = "adjacency",
    input_format: options.InputFormat = None,
    columns: options.Columns = None,
    tolerance: options.Tolerance = None,
    vectors: options.Vectors = None,
    structure: options.StructureFiles = None,
    weight: options.Weight = None,
    no_weight: options.NoWeight = False,
    simple: options.Simple = False,
    bipartite: options.Bipartite = False,
) -> None:
    """Write the spectral density as CSV."""
    from analytic.cli import sources, tabulate

    (given,) = sources.gather(**context.params)
    grid = None if x is None else sources.PointRange.parse(x)
    method = given.method(method, broadened=eps is not None)
    settings = {"size": size, "seed": seed, "vectors": vectors}
    sources.require_taken([method], digits=digits, errors=errors, tolerance=tolerance, **settings)
    sources.require_model_used([given], [method])
    request = tabulate.Request(method, eps, digits, errors, tolerance)
    with destination(output, sources.files([given])) as stream:
        spectrum = given.spectrum(method, **settings)
        stream.writelines(
            tabulate.csv(spectrum, request, grid or sources.PointRange.over(spectrum))
        )


@app.command()
def plot(
    context: typer.Context,
    output: options.Picture,
    source: options.Sources = None,
    degrees: options.DegreeFiles = None,
    network: options.NetworkFiles = None,
    model: options.Model = None,
    x: options.Grid = None,
    eps: options.Eps = None,
    method: options.Methods = None,
    size: options.Size = None,
    seed: options.Seed = None,
    header: options.Header = None,
    matrix: options.Matrix = "adjacency",
    input_format: options.InputFormat = None,
    columns: options.Columns = None,
    structure: options.StructureFiles = None,
    weight: options.Weight = None,
    no_weight: options.NoWeight = False,
    simple: options.Simple = False,
    bipartite: options.Bipartite = False,
) -> None:
    """Draw the spectra of one or more sources."""
    picture_format(output)
    from analytic.cli import sources
    from analytic.plotting.style import literal, wrapped

    given = sources.gather(**context.params, several=True)
    pairs = [(one, one.method(m)) for one in given for m in method or [None]]  # type: ignore[list-item]
    methods = [m for _, m in pairs]
    sources.require_taken(methods, size=size, seed=seed)
    sources.require_model_used(given, methods)
    if eps is not None and set(methods) == {Method.DENSE}:
        raise InvalidInput(
            "--method dense draws a histogram, without broadening", "leave out --eps"
        )
    points = None if x is None else sources.PointRange.parse(x).floats()
    with picture(output, sources.files(given)) as ax:
        items = [one.spectrum(m, size=size, seed=seed) for one, m in pairs]
        labels = [f"{one.name}: {{}}" if one.name and given[1:] else None for one, _ in pairs]
        an.plot(*items, ax=ax, x=points, eps=eps, labels=labels)
        if given[0].name and not given[1:]:
            ax.set_title(wrapped(ax, literal(given[0].name), 0), fontsize="medium", pad=14)


app.command()(compare)
