"""The sums over s of sqrt(ts) J_1(2 sqrt(ts)) x(s), for any nodes s and t, in time N log N.

The kernel depends on log s + log t alone. So x is spread onto an even grid in log s by Lagrange's
weights, the sum there is a convolution, and the result is interpolated at log t. In these
variables the kernel has the frequency sqrt(ts). That is high only where both s and t are large, so
only that block needs a fine grid.
"""

import math

import numpy as np
from scipy import fft, sparse
from scipy.special import j1

from analytic.core.arrays import Complex, Real
from analytic.ensemble.solvers.laguerre import real_product

#: The points of an interpolation. Its error is about (frequency times step/2)**ORDER/5.
ORDER = 12
#: The radians in a step at the highest frequency. Where s and t both reach the top, the terms have
#: long died away, and the largest error, about 1e-11, comes from a quarter of that frequency.
COARSE_RADIANS, FINE_RADIANS = 0.25, 2.5
#: The nodes above this are the large ones.
SPLIT = 0.1
#: Up to so many nodes, the plain matrix is quicker.
DENSE = 750


def _kernel(root: Real) -> Real:
    return np.asarray(root * j1(2 * root))


class _Block:
    """The sums from one range of the nodes to another. Each of several sets has both ranges."""

    def __init__(self, logs: Real, source: slice, target: slice, step: float) -> None:
        self.source, self.target = source, target
        (first, self.spread), (second, self.gather) = (
            _interpolations(logs[:, part], step) for part in (source, target)
        )
        self.sizes = self.spread[0].shape[1], self.gather[0].shape[1]
        root = np.exp((first + second + step * np.arange(sum(self.sizes) - 1)) / 2)
        self.spectrum = fft.fft(_kernel(root), fft.next_fast_len(len(root)))

    def add(self, source: int, target: int, x: Complex, total: Complex) -> None:
        even = _product(self.spread[source].T, x[:, self.source])[:, ::-1]
        spectrum = fft.fft(even, len(self.spectrum))
        spectrum *= self.spectrum
        sums = fft.ifft(spectrum, overwrite_x=True)[:, self.sizes[0] - 1 : sum(self.sizes) - 1]
        total[:, self.target] += _product(self.gather[target], sums)


def _product(matrix: sparse.sparray, rows: Complex) -> Complex:
    """A real matrix times each complex row."""
    return np.asarray(matrix @ np.ascontiguousarray(rows.T).view(float)).view(complex).T


def _interpolations(logs: Real, step: float) -> tuple[float, list[sparse.csr_array]]:
    """The start of an even grid, and for each set of nodes the matrix from that grid to them."""
    start, j = logs.min() - ORDER / 2 * step, np.arange(ORDER)
    places = (logs - start) / step
    columns = places.astype(int)[..., None] - ORDER // 2 + 1 + j
    offsets = places[..., None] - columns
    signs = np.array([(-1) ** k * math.comb(ORDER - 1, k) for k in j])
    terms = signs / np.where(offsets, offsets, 1e-30)  # The barycentric formula
    terms /= terms.sum(axis=-1, keepdims=True)
    rows, shape = ORDER * np.arange(logs.shape[1] + 1), (logs.shape[1], columns.max() + 1)
    pairs = zip(terms, columns, strict=True)
    return start, [sparse.csr_array((w.ravel(), k.ravel(), rows), shape) for w, k in pairs]


class Dense:
    """For two sets of nodes, which are the rows of t. There is none from the second to itself."""

    def __init__(self, t: Real) -> None:
        within, across = (_kernel(np.sqrt(np.outer(t[0], other))) for other in t)
        self.matrices = {(0, 0): within, (0, 1): across, (1, 0): across.T}

    def __call__(self, source: int, target: int, x: Complex) -> Complex:
        """At one set of nodes, from x at another. The nodes run along the last axis."""
        return real_product(x, self.matrices[source, target])


class Fast:
    """The same by convolutions, for sets of ascending nodes that are nearly alike."""

    def __init__(self, t: Real) -> None:
        logs, top = np.log(t), float(t.max())
        cut = int(np.clip(np.searchsorted(t[0], SPLIT), 1, t.shape[1] - 1))
        small, large, both = slice(cut), slice(cut, None), slice(None)
        coarse = COARSE_RADIANS / (1 + math.sqrt(t[:, cut].max() * top))
        self.blocks = [
            _Block(logs, both, small, coarse),
            _Block(logs, small, large, coarse),
            _Block(logs, large, large, min(coarse, FINE_RADIANS / top)),
        ]

    def __call__(self, source: int, target: int, x: Complex) -> Complex:
        rows = x.reshape(-1, x.shape[-1])
        total = np.zeros_like(rows)
        for block in self.blocks:
            block.add(source, target, rows, total)
        return total.reshape(x.shape)


def sums(t: Real) -> Dense | Fast:
    """The quicker of the two."""
    return Dense(t) if t.shape[1] <= DENSE else Fast(t)
