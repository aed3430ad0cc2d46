"""The cheap starts of Newton's method save work, and never decide the result."""

import numpy as np
import pytest

from analytic import StructuredModel as S
from analytic.numeric.systems import continuation, solver
from tests.graphs import gnm_graph

MIXED = {(3, 3): 9, (3, 6): 6, (6, 6): 9}
GRID = np.linspace(-5, 5, 201)


@pytest.fixture
def solves(monkeypatch):
    """The number of points in each linear solve on the way to sigma."""
    counts, solved = [], continuation.solved

    def counted(matrix, right):
        counts.append(right.shape[1])
        return solved(matrix, right)

    monkeypatch.setattr(continuation, "solved", counted)
    return counts


def test_two_kinds_need_no_path_from_above(solves):
    assert S.correlated(MIXED)._numeric.roots(GRID + 0.01j)[1].all()
    assert len(solves) <= 8


def test_many_kinds_need_about_one_linear_solve_for_each_point(solves):
    model = S.cover(gnm_graph(12, 30, seed=1))
    assert model._numeric.roots(GRID + 0.3j)[1].all()
    assert sum(solves) < 1.5 * len(GRID)


def test_with_many_classes_most_points_start_from_their_neighbours(monkeypatch):
    counts, iterate = [], solver.damped_iteration
    monkeypatch.setattr(
        solver, "damped_iteration", lambda floats, z: counts.append(len(z)) or iterate(floats, z)
    )
    model, z = S.blocks([[5, 1], [1, 3]]), GRID + 0.05j
    together = model.cauchy_transform(z)
    assert sum(counts) < len(z) / 4
    apart = np.concatenate([model.cauchy_transform(part) for part in np.array_split(z, 8)])
    np.testing.assert_allclose(together, apart, rtol=0, atol=2e-12)


@pytest.mark.parametrize("eps", [1e-20, 0.01])
@pytest.mark.parametrize("spoil", [np.conj, lambda sigma: sigma * np.nan], ids=["branch", "nan"])
def test_a_bad_start_changes_nothing(monkeypatch, spoil, eps):
    """In a band the conjugate leads Newton's method to a solution that is not physical."""
    numeric, iterate = S.correlated(MIXED)._numeric, solver.damped_iteration
    expected, _ = numeric.rough(GRID + 1j * eps)
    monkeypatch.setattr(solver, "damped_iteration", lambda floats, z: spoil(iterate(floats, z)))
    found, error = numeric.rough(GRID + 1j * eps)
    assert error.max() < 1e-12
    np.testing.assert_allclose(found, expected, rtol=0, atol=2e-12)
