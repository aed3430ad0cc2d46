# %% [markdown]
# # The Anderson model on the Bethe lattice
#
# Each node of the tree of degree 3 has an energy that is uniform on $(-W/2, W/2)$. This finds
# where its states are extended, and where they are localised.

# %%
from pathlib import Path

import numpy as np
import sympy
from matplotlib import pyplot
from sympy import Eq

import analytic as an
from analytic.derivation import Document, Label

paper = Document("The Anderson model on the Bethe lattice")


def anderson(width):
    energies = f"uniform({-width / 2},{width / 2})"
    return an.Ensemble(an.StructuredModel.disordered(3, energies=energies))


# %% [markdown]
# ## The critical disorder
#
# With $W = 1$, the factor on the energies at which the states localise is the critical width.

# %%
critical = anderson(1).critical_disorder()
below, above = (anderson(width).stability(0) for width in (18.16, 18.18))
assert above < 1 < below and abs(critical - 18.17) < 0.01

paper.add(
    "On the real axis a message is $g = 1/(x - V - g_1 - g_2)$. Give the messages a tiny imaginary "
    r"part. In each generation, the mean of $\sqrt{\mathrm{Im}\, g}$ then grows by a factor "
    r"$\lambda$, and the states at $x$ are localised if $\lambda < 1$. This is the criterion of "
    r"Abou-Chacra, Anderson and Thouless. In the middle of the spectrum, $\lambda = 1$ at",
    Eq(Label("W_c"), sympy.Float(critical, 9)),
    r"Tikhonov and Mirlin give $18.17 \pm 0.01$.",
)

# %% [markdown]
# ## The phase diagram
#
# The mobility edge first follows the end of the spectrum outwards, and then turns back. Near the
# top, where it is nearly level, it is easier to find $W$ for each $x$.

# %%
widths = [1, 2, 4, 6, 8, 10, 12, 14]
edges = [anderson(width).mobility_edges(tolerance=1e-4)[-1] for width in widths]
points = [4.8, 4, 3, 2, 1, 0]
tops = [anderson(1).critical_disorder(x, tolerance=1e-4) for x in points]
assert all(edge < 8**0.5 + width / 2 for edge, width in zip(edges, widths, strict=True))
assert all(np.diff(widths + tops) > 0)

half = np.array([[8**0.5, *edges, *points], [0, *widths, *tops]])
boundary = np.hstack([half, half[:, -2::-1] * [[-1], [1]]])
ends = np.array([0, 20])
_, ax = pyplot.subplots(figsize=(7, 4.5), layout="constrained")
ax.fill_betweenx(ends, -(8**0.5) - ends / 2, 8**0.5 + ends / 2, color="0.88", label="localised")
ax.fill(*boundary, color="C0", alpha=0.5, linewidth=0, label="extended")
ax.plot(*boundary[:, 1:-1], "k.", label="mobility edge")
ax.set(xlabel="energy $x$", ylabel="disorder $W$", ylim=ends)
_ = ax.legend(loc="lower right")

paper.add(
    r"The spectrum is $|x| \le 2\sqrt{2} + W/2$. At $W = 1$ its states are extended for "
    f"$|x| < {edges[0]:.3f}$, and at $W = 10$ for $|x| < {edges[5]:.3f}$. So a weak disorder "
    "carries extended states beyond the band of the clean tree, before a strong one localises all."
)

# %%
_ = Path("16_anderson.tex").write_text(paper.latex(standalone=True))
