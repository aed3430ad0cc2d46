"""Anderson's acceleration of x -> F(x), for many independent problems side by side."""

import numpy as np

from analytic.core.arrays import Complex

#: A step makes progress if it brings the residual below this share of the least so far. Heuristic.
PROGRESS = 0.7
#: The steps without progress that end an iteration whose residual is near rounding.
STALL_AT_ROUNDING = 3
#: Added to the unit diagonal of the normal equations, which turn singular as the iterates converge.
RIDGE = 1e-13


class Mixer:
    """Proposes the combination of the last few iterates whose residual is least, row by row."""

    def __init__(self, rows: int, length: int, depth: int) -> None:
        self.depth, self.count = depth, 0
        self.residuals = np.empty((rows, depth, length), complex)  # differences, as are the images
        self.images = np.empty_like(self.residuals)
        self.gram = np.zeros((rows, depth, depth), complex)
        self.last: tuple[Complex, Complex] | None = None

    def keep(self, rows: np.ndarray) -> None:
        """Drop the other rows."""
        self.residuals, self.images, self.gram = (
            part[rows] for part in (self.residuals, self.images, self.gram)
        )
        self.last = self.last and (self.last[0][rows], self.last[1][rows])

    def __call__(self, image: Complex, residual: Complex) -> Complex:
        """The next x, given F(x) and F(x) - x. Each row may have any shape."""
        shape = image.shape
        image, residual = image.reshape(len(image), -1), residual.reshape(len(image), -1)
        last, self.last = self.last, (image, residual)
        if last is None:
            return image.reshape(shape)
        slot, self.count = self.count % self.depth, self.count + 1
        used = min(self.count, self.depth)
        np.subtract(image, last[0], out=self.images[:, slot])
        change = np.subtract(residual, last[1], out=self.residuals[:, slot])
        past = self.residuals[:, :used]
        overlaps = np.vecdot(past, change[:, None])
        self.gram[:, :used, slot], self.gram[:, slot, :used] = overlaps, overlaps.conj()
        gram = self.gram[:, :used, :used]
        scale = 1 / np.sqrt(np.einsum("rii->ri", gram).real + 1e-300)[:, :, None]
        scaled = gram * scale * scale.mT + RIDGE * np.eye(used)
        right = np.vecdot(past, residual[:, None])[:, :, None] * scale
        weights = scale * np.linalg.solve(scaled, right)
        return (image - (weights.mT @ self.images[:, :used])[:, 0]).reshape(shape)
