import io
import re

import matplotlib
import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure

import analytic as an
from analytic import plotting


@pytest.fixture
def ax():
    return Figure().subplots()


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.slow
def test_any_mix_is_drawn_with_labels_and_no_change_of_settings(ax):
    before, network = dict(matplotlib.rcParams), an.Network.sample("2,3,4", 600, seed=1)
    methods = an.TwoStep("2,3"), an.PopulationDynamics("2,3", 100, 1)
    items = [
        "poisson(2)",
        an.ChungLu(2),
        network,
        nx.path_graph(4),
        plotting.Eigenvalues(network),
        *methods,
    ]
    assert an.plot(*items, ax=ax, eps=0.3) is ax
    assert len(legend(ax)) == len(items) and ax.get_xlabel() and ax.get_ylabel()
    assert len({line.get_color() for line in ax.lines}) == 6
    assert dict(matplotlib.rcParams) == before


@pytest.mark.parametrize("spelling", ["5,10", "1,2,3", "3:1,400:1e-6", "3:1000,12:1", "0,1"])
def test_the_curve_holds_all_the_mass_and_resolves_every_band(spelling):
    model = an.ConfigurationModel(spelling)
    found = plotting.curve(model)
    assert found.atoms == model.atoms()
    assert np.trapezoid(found.density, found.x) + sum(m for _, m in found.atoms) == pytest.approx(
        1, abs=2e-3
    )
    assert bool(model.bands()) == (spelling != "0,1")  # Single edges give only atoms.
    for left, right in model.bands():
        assert np.count_nonzero(found.density[(found.x > left) & (found.x < right)]) >= 20


def test_atoms_are_stems(ax):
    (stems,) = an.plot("0,1", ax=ax).containers
    assert stems.markerline.get_xydata().tolist() == [[-1, 0.25], [0, 0.5], [1, 0.25]]


def test_a_divergence_does_not_flatten_the_picture(ax):
    assert 0.5 < an.plot(2, ax=ax).get_ylim()[1] < 5


@pytest.mark.parametrize("name", [r"_a_b 100% $\frac$ [x].txt", r"\$ $"])
def test_a_label_stays_text(ax, name):
    an.plot(3, ax=ax, labels=[name])
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(picture := io.StringIO(), format="svg")
    assert name in picture.getvalue()


def test_the_centroids_lie_near_the_messages_of_the_model(ax):
    network, z = an.Network.sample("5,10", 4000, seed=1), 3 + 0.01j
    h = an.ConfigurationModel("5,10").message(z)
    centres = an.plot_messages(network, z, ax).lines[0].get_xydata() @ [1, 1j]
    np.testing.assert_allclose(centres, [1 / (z * z * (1 - k * h)) for k in (4, 9)], rtol=0.02)


def test_the_graphical_solution_has_two_fewer_crossings_inside_the_band(ax):
    an.plot_graphical_solution("1,2,3,4,5", ax=ax)
    tangent, inside, outside = (line.get_xdata() for line in ax.lines if line.get_marker() == "o")
    assert (len(tangent), len(inside), len(outside)) == (5, 3, 5)
    assert tangent[0] == pytest.approx(tangent[1], abs=1e-8)


@pytest.mark.parametrize(
    "call",
    [
        an.plot,
        lambda: an.plot(3, labels="ab"),
        lambda: an.plot(3, x=1),
        lambda: an.plot_graphical_solution(1),
    ],
)
def test_refusals(call):
    with pytest.raises(an.InvalidInput):
        call()


@pytest.mark.parametrize("order", [("20", "3"), ("3", "20")])
def test_a_later_plot_keeps_the_earlier_curves_in_view(ax, order):
    for spelling in order:
        an.plot(spelling, ax=ax)
    assert min(np.abs(ax.get_xlim())) > 2 * np.sqrt(19)


@pytest.mark.parametrize("matrix", ["laplacian", "normalized_laplacian"])
@pytest.mark.parametrize("spelling", ["5,10", "0,1,2,3", "1:9,3:1"])
def test_a_laplacian_has_its_own_range_and_label(ax, matrix, spelling):
    model = an.ConfigurationModel(spelling, matrix)
    found = plotting.curve(model)
    mass = np.trapezoid(found.density, found.x) + sum(m for _, m in found.atoms)
    assert mass == pytest.approx(1, abs=5e-3) and -0.1 * found.x[-1] < found.x[0] < 0
    assert "Laplacian" in an.plot(model, ax=ax).get_xlabel()


def test_mixed_matrices_are_named_in_the_legend(ax):
    an.plot(3, an.ConfigurationModel(3, "laplacian"), ax=ax)
    assert [text.split(":")[0] for text in legend(ax)] == ["adjacency matrix", "Laplacian"]


@pytest.mark.parametrize(
    ("spelling", "words"),
    [
        ("1:0.9,10:0.1", "true mass at 0 is 0.374"),
        ("1,2,3", "true mass at 0 is 0.0814"),
        ("poisson(5)", "comb"),
        ("5,10", "approximation"),
    ],
)
def test_the_legend_says_what_belongs_to_the_approximation(ax, spelling, words):
    assert words in legend(an.plot(spelling, ax=ax, x=(-7, 7)))[0]


def test_an_exact_curve_is_not_called_an_approximation(ax):
    an.plot(3, an.Ensemble("5,10"), ax=ax)
    assert len(legend(ax)) == 2
    assert not any("approximation" in text for text in legend(ax))


@pytest.mark.parametrize("inches", [3.4, 6.4])
def test_a_legend_is_no_wider_than_its_axes(inches):
    figure = Figure(figsize=(inches, 4.8), layout="constrained")
    degrees = "1:21/377,2:483/754,3:82/377,4:45/754,5:6/377,6:3/377,7:1/377"
    ax = an.plot(degrees, ax=figure.subplots(), labels=["a_long_name.graphml: {}"])
    figure.draw_without_rendering()
    assert ax.get_legend().get_window_extent().width < ax.get_window_extent().width


def test_a_legend_says_whose_true_spectrum_it_means():
    own = plotting.Estimate(an.Network([(0, 1), (1, 2)]))
    ax = an.plot(own, an.Ensemble("1,2"), "1,2", ax=Figure().subplots(), eps=0.5)
    texts = [" ".join(text.get_text().split()) for text in ax.get_legend().get_texts()]
    whose = [re.findall(r"(\w+)'s true", text) for text in texts]
    assert whose == [["network"], ["ensemble"], ["ensemble"]]


def test_a_spike_that_is_cut_off_is_marked():
    ax = an.plot("0:1,5:9", ax=Figure().subplots(), eps=0.01)
    assert f"↑ {ax.lines[0].get_ydata().max():.3g}" in [text.get_text() for text in ax.texts]
    assert [text.get_text() for text in an.plot(2, ax=Figure().subplots()).texts] == ["↑", "↑"]
