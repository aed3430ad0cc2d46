"""Pictures of structured models."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import analytic as an
from analytic import StructuredModel as S
from analytic import plotting


def test_atoms_are_stems_and_the_curve_holds_the_rest():
    ax = an.plot(S.bipartite(3, 5), ax=Figure().subplots())
    assert ax.containers[0].markerline.get_xydata().tolist() == [[0, 0.25]]
    x, density = ax.lines[0].get_data()
    assert np.trapezoid(density, x) == pytest.approx(0.75, abs=1e-4)
    assert "exact" in ax.lines[0].get_label() and "approximation" not in ax.lines[0].get_label()


def test_the_atoms_of_an_approximation_are_called_so():
    model = S.bipartite("2,3", 4)
    curve = plotting.curve(model)
    assert "approximation" in curve.label and "atoms and gaps are the approx" in curve.note
    assert plotting.curve(model, [1, 2, 3]).atoms == []
    assert plotting.curve(model, eps=0.1).atoms == []


@pytest.mark.parametrize(
    ("model", "searched"),
    [(S.bipartite(3, 5), True), (S.blocks([[3]]), False), (S.cliques({16: 2}), False)],
)
def test_without_a_search_the_label_says_what_became_of_atoms(model, searched, monkeypatch):
    def fail(self):
        assert searched
        raise an.NotConverged("no bands")

    monkeypatch.setattr(S, "atoms", fail)
    assert plotting.curve(model, [1, 2, 3]).label.endswith("(ε = 0.05)")
    assert plotting.curve(model, [1, 2, 3], 0).label.endswith("without any atoms")


@pytest.mark.parametrize("weight", [0.001, 1, 1000])
def test_a_plot_is_broadened_on_the_scale_of_the_spectrum(weight):
    found = plotting.curve(S.disordered(range(3, 20), weight))
    assert np.trapezoid(found.density, found.x) == pytest.approx(1, abs=0.03)
    assert f"ε = {0.05 * weight:g})" in found.label
