"""A network beside what a null model predicts: the report, as text, data and a picture."""

import html
import json
import textwrap
from dataclasses import asdict, dataclass, field
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.special import stdtrit

from analytic import limits
from analytic.comparison import caveats, chance, outliers
from analytic.comparison import null as nulls
from analytic.comparison.distance import ACCURACY, l1
from analytic.comparison.outliers import Finding
from analytic.comparison.reference import Method, Spectra, points, reference
from analytic.comparison.verdicts import BEYOND, FIRST, UNDECIDED, USUAL, WITHIN, Plan, Verdict
from analytic.core import arguments, exact, matrices
from analytic.core.aliases import NumberLike, Seed
from analytic.core.arrays import Real
from analytic.core.progress import with_progress
from analytic.core.spectrum import COARSE_EPS
from analytic.errors import InvalidInput
from analytic.network import Network
from analytic.network.construction.sources import GraphLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes


#: The text lists this many eigenvalues at each end.
LISTED = 6
#: Past this many graphs, what is undecided lies in the zone of indifference, or close to it.
MANY = 999


@dataclass(frozen=True, eq=False)
class Curves:
    """The densities of a comparison at the points x, which are not evenly spaced."""

    #: The points, ascending.
    x: Real
    #: The network's true spectrum.
    network: Real
    #: The standard error of `network`.
    error: Real
    #: The true ensemble of the null model, or the mean of its random graphs where they stand in.
    ensemble: Real
    #: The null model's approximation, or None if it is out of reach.
    approximation: Real | None

    def __repr__(self) -> str:
        return f"<Curves at {len(self.x):,} points>"


def _p(value: float | None) -> str:
    return "" if value is None else f" (p={value:.2g})"


def _listed(values: tuple[float, ...], p_values: tuple[float, ...] = ()) -> str:
    more = f" and {len(values) - LISTED} more" if len(values) > LISTED else ""
    pairs = zip_longest(values[:LISTED], p_values[:LISTED])
    return ", ".join(f"{value:.5g}{_p(p)}" for value, p in pairs) + more


def _at_end(side: str, end: Finding) -> list[str]:
    """The lines on one end, which is "above" or "below". There are none if all is as by chance."""
    found = []
    if end.outliers:
        found.append(f"  {side} {end.edge:.4g}: {_listed(end.outliers, end.p_values)}")
    if end.undecided:
        found.append(f"  undecided {side}: {_listed(end.undecided, end.undecided_p_values)}")
    if end.displaced:
        level = "level with an eigenvalue of another rank in the random graphs"
        found.append(f"  {side} the bulk, but {level}: {_listed(end.displaced)}")
    if found and end.explained:
        level = "no further out than chance gives"
        found.append(f"  {side} the bulk, but {level}: {_listed(end.explained)}")
    return found


@dataclass(frozen=True)
class Comparison:
    r"""What `compare` found. Print it, or use `json`, `as_dict` or `plot`.

    Each distance is $\int |\rho_1 - \rho_2| dx$, from 0 to 2, with both broadened by eps.
    """

    #: The network's number of nodes.
    n_nodes: int
    #: Its number of edges.
    n_edges: int
    #: The name of its matrix.
    matrix: str
    #: The broadening.
    eps: float
    #: From the network's true spectrum to the true ensemble of the null model.
    distance: float
    #: The same for each of the random graphs of that model that were drawn for it.
    chance_distances: tuple[float, ...]
    #: From the network to the approximation by mean messages, which for the degrees is the paper's
    #: equation (22). None if that is out of reach.
    approximation_distance: float | None
    #: From the true ensemble to that approximation.
    approximation_error: float | None
    #: About the distance of the network's estimated spectrum from its exact one. It is part of
    #: `distance` and of `chance`.
    noise: float
    #: "ensemble", or "random graphs" if their mean stands in for all of it.
    reference: str
    #: A `.Finding` for the bottom of the spectrum.
    lower: Finding
    #: A `.Finding` for the top.
    upper: Finding
    #: The number of random graphs that the outliers were measured against.
    graphs: int
    #: Caveats, as sentences.
    notes: tuple[str, ...]
    #: The densities, as `Curves`.
    curves: Curves = field(compare=False)
    #: The network's file or name.
    name: str = ""
    #: What was dropped or merged in reading the network.
    reading: tuple[str, ...] = ()
    #: The null model: "degrees" or "correlations".
    null: str = "degrees"
    #: Those of "weights" and "energies" that the network has, and the null model shuffles.
    shuffled: tuple[str, ...] = ()
    #: On `distance`: "beyond chance", "within chance" or "undecided".
    verdict: Verdict = UNDECIDED
    #: The share of the graphs, with the network as one, whose distance reaches `distance`. This and
    #: all below are None in a report stored by version 0.3 or earlier.
    p_value: float | None = None
    #: The `seed` that gives this report again.
    seed: int | None = None
    #: The network's number of components. An isolated node is one.
    components: int | None = None
    #: The mean number in the random graphs.
    chance_components: float | None = None
    #: The numbers of nodes on the two sides that the null model keeps, if the network has `sides`.
    side_sizes: tuple[int, int] | None = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A report of version 0.3 or earlier holds no verdict, so it gets that of its own rule."""
        vars(self).update(state)
        if "verdict" not in state:
            count, most = len(self.chance_distances), max(self.chance_distances)
            scatter = np.std(self.chance_distances, ddof=1) * np.sqrt(1 + 1 / count)
            unlikely = self.chance - stdtrit(count - 1, 0.01) * scatter
            if self.distance > max(most + ACCURACY, min(1.25 * most, unlikely)):
                vars(self)["verdict"] = BEYOND

    @property
    def outliers(self) -> tuple[float, ...]:
        """The eigenvalues beyond those of the null model's random graphs, ascending."""
        return tuple(sorted(self.lower.outliers + self.upper.outliers))

    @property
    def outlier_p_values(self) -> tuple[float, ...]:
        """The p-value of each of `outliers`."""
        return self.lower.p_values + self.upper.p_values[::-1]

    @property
    def undecided(self) -> tuple[float, ...]:
        """The eigenvalues that may be outliers or not, ascending."""
        return tuple(sorted(self.lower.undecided + self.upper.undecided))

    @property
    def chance(self) -> float:
        """The mean `distance` of the null model's random graphs: what chance alone gives."""
        return float(np.mean(self.chance_distances))

    @property
    def beyond_chance(self) -> bool:
        """Whether `verdict` is "beyond chance". It is false for "undecided" too."""
        return self.verdict == BEYOND

    def as_dict(self) -> dict[str, Any]:
        """Everything but the curves, as plain data."""
        names = "n_nodes n_edges matrix eps distance chance chance_distances beyond_chance "
        names += "approximation_distance approximation_error noise reference outliers graphs notes"
        names += " name reading null shuffled verdict p_value outlier_p_values undecided seed"
        names += " components chance_components side_sizes"
        data = {name: getattr(self, name) for name in names.split()}
        data |= {"lower": asdict(self.lower), "upper": asdict(self.upper)}
        return dict(json.loads(json.dumps(data)))

    def json(self) -> str:
        """`as_dict` as JSON text."""
        return json.dumps(self.as_dict(), indent=2, allow_nan=False)

    def _title(self) -> str:
        size = f"{self.n_nodes:,} nodes and {self.n_edges:,} edge{'s' * (self.n_edges > 1)}"
        return f"{size}: {matrices.named(self.matrix).title}, eps = {self.eps:g}"

    @property
    def _kept(self) -> str:
        return nulls.named(self.null).words(self.shuffled, self.side_sizes is not None)

    @property
    def _approximation(self) -> str:
        return "degree-based" if self._kept == "degrees" else "mean-message"

    def _heading(self) -> str:
        if self._kept == "degrees":
            return "L1 distances; the approximation is the degree-based one"
        return f"L1 distances; null model: the {self._kept}"

    def _reference_name(self) -> str:
        return "true ensemble" if self.reference == "ensemble" else "mean of random graphs"

    def _rows(self) -> list[tuple[str, str]]:
        true, count = self._reference_name(), len(self.chance_distances)
        chance = f"{self.chance:.3f} (at most {max(self.chance_distances):.3f} in {count} graphs)"
        rows = [
            (f"network to {true}", f"{self.distance:.3f}"),
            ("the same by chance alone", chance),
        ]
        further = {"network": self.approximation_distance, true: self.approximation_error}
        return rows + [
            (f"{name} to approximation", f"{value:.3f}")
            for name, value in further.items()
            if value is not None
        ]

    def _shape(self) -> list[str]:
        found = []
        if self.side_sizes:
            left, right = self.side_sizes
            found.append(f"Two sides of {left:,} and {right:,} nodes, which the null model keeps.")
        if self.components:
            found.append(
                f"{self.components:,} component{'s' * (self.components > 1)}; the random graphs "
                f"have {self.chance_components:,.1f} on average."
            )
        return found

    def _on_distance(self) -> str:
        p, kept = _p(self.p_value), self._kept
        if self.verdict == BEYOND:
            so = f"so the {kept} do not explain it all"
            return f"The distance is more than chance gives{p}, {so}."
        if self.verdict == WITHIN:
            return f"The distance is within what chance gives a graph with these {kept}{p}."
        return (
            f"It is undecided whether the distance is more than chance gives a graph with these "
            f"{kept}{p}."
        )

    def _advice(self) -> list[str]:
        """How to settle what is undecided. Old reports cannot be made again."""
        drawn = [self.graphs] if self.undecided else []
        if self.verdict == UNDECIDED:
            drawn.append(len(self.chance_distances))
        if not drawn or self.seed is None:
            return []
        if min(drawn) < FIRST:
            return [f"It takes graphs={FIRST} (--graphs {FIRST}) to show anything beyond chance."]
        for more in (USUAL, MANY):
            if min(drawn) < more:
                return [f"With graphs={more} (--graphs {more}), more may be decided."]
        return []

    def _paragraphs(self) -> list[str]:
        count, whole = len(self.outliers), self.lower.complete and self.upper.complete
        amount = f"{count or 'No'} outlier{'s' * (count != 1)}"
        if count and not whole:
            amount = f"At least {amount}"
        if self.undecided:
            amount += f" and {len(self.undecided)} undecided"
        return [
            self._on_distance(),
            f"{amount}, measured against {self.graphs} random graphs with these {self._kept}.",
            *_at_end("above", self.upper),
            *_at_end("below", self.lower),
            *self._advice(),
        ]

    def _notes(self) -> list[str]:
        noise = (
            f"The spectra of the network and of the random graphs are estimates. Their noise of "
            f"about {self.noise:.1g} is part of their distances."
        )
        reading = f"Reading the network {', '.join(self.reading)}."
        return [reading] * bool(self.reading) + [noise] * bool(self.noise) + list(self.notes)

    def __str__(self) -> str:
        lines = [f"Network of {self._title()}", *self._shape(), ""]
        lines += textwrap.wrap(self._heading(), 80)
        lines += [f"  {name:<40}{value}" for name, value in self._rows()]
        for group in filter(None, (self._paragraphs(), self._notes())):
            lines.append("")
            for text in group:
                lines += textwrap.wrap(text, 80, subsequent_indent="    " * text.startswith(" "))
        return "\n".join(lines)

    def __repr__(self) -> str:
        count = len(self.outliers)
        found = f"distance {self.distance:.3f}, by chance {self.chance:.3f}"
        doubt = f", {len(self.undecided)} undecided" if self.undecided else ""
        return f"<Comparison: {found}, {count} outlier{'s' * (count != 1)}{doubt}>"

    def _repr_html_(self) -> str:
        cell = '<td style="text-align: left">{}</td>'.format
        rows = "".join(f"<tr>{cell(name)}{cell(value)}</tr>" for name, value in self._rows())
        text = "".join(f"<p>{html.escape(part)}</p>" for part in self._paragraphs() + self._notes())
        table = f"<table><caption>{self._heading()}</caption>{rows}</table>"
        shape = "".join(f"<p>{line}</p>" for line in self._shape())
        return f"<p><b>Network of {self._title()}</b></p>{shape}{table}{text}"

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the spectra and mark the outliers, on `ax` or a new figure. Return the axes.

        The legend gives each curve's L1 distance from the network. A peak that is cut off has its
        height above it, and outliers that lie close together share a mark with their number.
        `curves` holds the data.
        """
        from analytic.comparison.picture import Picture, draw  # They load the plotting package.
        from analytic.plotting.style import literal

        found, matrix = self.curves, matrices.named(self.matrix)
        densities = [found.network, found.ensemble]
        labels = [f"{self._reference_name()}: {self.distance:.3f}\n(by chance {self.chance:.3f})"]
        if found.approximation is not None:
            densities += [found.approximation]
            labels += [f"{self._approximation} approximation: {self.approximation_distance:.3f}"]
        title = f"{literal(self.name)}\n" * bool(self.name) + self._title()
        title += f"\nnull model: the {self._kept}"
        ends = self.lower, self.upper
        lowest = -np.inf if self.shuffled else matrix.lowest
        return draw(Picture(found.x, densities, labels, title, matrix, lowest, self.eps, ends), ax)


def _whole_seed(seed: Seed) -> int:
    """The seed if it is a whole number, or else one that is drawn from it."""
    rng = arguments.generator(seed)
    return int(seed if isinstance(seed, int | np.integer) else rng.integers(2**32))


@with_progress
def compare(
    net: Network | GraphLike,
    eps: NumberLike | None = None,
    seed: Seed = None,
    null: str = "degrees",
    graphs: int | None = None,
) -> Comparison:
    """Report what in a network's spectrum its degrees explain, and what they do not.

    `net` is a `Network`, whose matrix is used, or whatever `Network` takes. Its true spectrum,
    broadened by eps > 0, is set beside the true ensemble of its degrees and the paper's
    approximation, equation (22). Random graphs with the same degrees, drawn from `seed`, show how
    large a `distance` chance gives, and where the spectrum should end. By default eps is 0.05
    times the root mean square of any weights. Self-loops are refused.

    With `null="correlations"`, all three also keep the number of edges between each pair of
    degrees. Either null model keeps the network's `sides`, and shuffles weights among the edges,
    and energies among the nodes of a side.

    The `outliers` are the eigenvalues beyond those of the random graphs. Those of hubs and the
    leading one do not count, if the random graphs have them too, so $g$ clear communities show
    $g - 1$ outliers. The result, a `.Comparison`, says where the ensemble was out of reach.

    The distance and each outlier have a p-value. More graphs are drawn while a verdict is in doubt,
    up to `graphs`, and then it is undecided. By default that is 199, or for a large network as
    few as 19, which is the least that can show anything beyond chance. The report holds the seed,
    which is drawn if no whole number is given. Work is counted and not timed, so that seed gives
    the same report on any machine.

    >>> import networkx as nx
    >>> report = compare(nx.ring_of_cliques(3, 12), eps=0.3, seed=1)
    >>> [round(value) for value in report.outliers]
    [11, 11]
    """
    network, seed = net if isinstance(net, Network) else Network(net), _whole_seed(seed)
    if graphs is not None:
        graphs = exact.whole(graphs, "the number of graphs", 2, limits.GRAPHS)
    eps = arguments.float_broadening(network.chosen_eps(eps, COARSE_EPS), positive=True)
    network.require_no_self_loops("compare")
    chosen = nulls.named(null)(network)
    if not network.adjacency().count_nonzero():
        raise InvalidInput(
            f"the network has no edges{' but of weight 0' * network.weighted}, so nothing to "
            "compare",
            "give one with edges",
        )
    x = points(chosen, eps)
    spectra = Spectra.by(Method.of(x, eps, chosen), chosen)
    true = reference(x, eps, chosen, spectra)
    paper, sides = true.approximation, network.sides
    notes = [*caveats.of_null(chosen, x, spectra), true.note]
    notes += [caveats.of_eps(network, eps), caveats.of_small_components(network)]
    seeds = np.random.default_rng(seed).integers(2**62, size=graphs or USUAL).tolist()
    plan = Plan.of(graphs, spectra.method.wait)
    test = chance.measure(chosen, seeds, plan, spectra, true.density)
    lower, upper, drawn = outliers.find(chosen, seeds, outliers.planned(chosen, graphs))
    return Comparison(
        n_nodes=network.n_nodes,
        n_edges=network.n_edges,
        matrix=network.matrix,
        eps=eps,
        distance=test.distance,
        chance_distances=test.distances,
        approximation_distance=None if paper is None else l1(x, spectra.network, paper),
        approximation_error=None if paper is None else l1(x, true.density, paper),
        noise=float(np.sqrt(2 / np.pi) * np.trapezoid(spectra.error, x)),
        reference="ensemble" if true.solved else "random graphs",
        lower=lower,
        upper=upper,
        graphs=drawn,
        notes=tuple(filter(None, notes)),
        curves=Curves(x, spectra.network, spectra.error, true.density, paper),
        name=network.name,
        reading=network.notes,
        null=null,
        shuffled=chosen.shuffled,
        verdict=test.verdict,
        p_value=test.p_value,
        seed=seed,
        components=chance.components(network),
        chance_components=test.components,
        side_sizes=None if sides is None else (len(sides) - int(sides.sum()), int(sides.sum())),
    )
