"""Check `Ensemble.stability` on Lloyd's model, where its operator has a known kernel.

With Cauchy energies every real message is Cauchy. So is y = x - V - (the sum of K - 1 messages),
whose density is Q, say. Let A(g) be the mean of sqrt(Im g) at the value g, times its density. Then

    lambda A(g) = K/|g| times the integral of Q(1/g + h) A(h) dh.

This takes it by the trapezoid rule in log |h|, with no Fourier transform and no integral equation
for the messages.
"""

import numpy as np

from analytic.core.matrices import ADJACENCY, Matrix
from analytic.ensemble.spectrum import Ensemble
from analytic.models import ConfigurationModel
from analytic.models.structured import StructuredModel
from analytic.verification.cases import run_check
from analytic.verification.report import Check

#: The step of the rule and its range in log |h|, with which it is right to about TOLERANCE/5.
STEP, RANGE, TOLERANCE = 0.05, 21, 1e-6
#: A degree and a half-width of the energies that lie near the transition, and the points x.
DEGREE, WIDTH, POINTS = 3, 4, [0, 1.5]


def by_kernel(degree: int, width: float, x: float) -> float:
    """lambda for a regular graph, by the power method."""
    excess, z = degree - 1, complex(x, width)
    pole = z - (excess - 1) * z * ConfigurationModel(degree).message(z)
    sizes = np.exp(STEP * np.arange(-round(RANGE / STEP), round(RANGE / STEP) + 1))
    h = np.append(-sizes[::-1], sizes)
    kernel = (
        STEP
        * abs(h)
        * pole.imag
        / np.pi
        / (np.subtract.outer(h - pole.real, -h) ** 2 + pole.imag**2)
    )
    # Far out, Q is narrower than a step. Its peak, near h = -1/g, gets what the row lacks of 1.
    rows = np.arange(len(h))
    kernel[rows, rows[::-1]] += 1 - kernel.sum(axis=1)
    reciprocal = np.append(rows[: len(sizes)][::-1], rows[len(sizes) :][::-1])
    amplitude, found = 1 / (1 + abs(h)), 0.0
    for _ in range(200):
        amplitude = excess / abs(h) * (kernel @ amplitude)[reciprocal]
        found = amplitude.max()
        amplitude /= found
    return float(found)


def _lloyd(x: float) -> tuple[float, float]:
    lloyd = Ensemble(StructuredModel.disordered(DEGREE, energies=f"cauchy(0,{WIDTH})"))
    return abs(lloyd.stability(x) - by_kernel(DEGREE, WIDTH, x)), TOLERANCE


def checks(matrix: Matrix) -> tuple[Check, ...]:
    """The one check, for the one matrix that has a stability."""
    return (run_check("stability in Lloyd's model", _lloyd, POINTS),) if matrix == ADJACENCY else ()
