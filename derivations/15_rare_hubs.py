# %% [markdown]
# # Which nodes carry each band
#
# With rare hubs the approximation has three bands. Local spectra show whose they are, and a sample
# shows how far that holds.

# %%
from pathlib import Path

import numpy as np
import sympy
from matplotlib import pyplot
from sympy import Eq

import analytic as an
from analytic.derivation import Document, Label
from analytic.symbols import G, h, z

paper = Document("Which nodes carry each band")
model = an.ConfigurationModel({3: 99, 40: 1})
shares = model.degrees.weights()
local = {degree: model.local(degree=degree) for degree in shares}

# %% [markdown]
# ## The local spectra as formulas
#
# Each has the messages of the whole graph, so each solves a cubic, and their moments average to
# those of the whole.

# %%
d = sympy.Symbol("d")
for r in range(9):
    assert sum(p * local[k].moment(r) for k, p in shares.items()) == model.moment(r)
assert local[40].cauchy_polynomial().degree() == 3

paper.add(
    "Take the degrees 3 and 40, with the shares 99/100 and 1/100. The mean message $h$ solves",
    model.equation(),
    "A node of degree $d$ receives $d$ messages, so the diagonal entry of its resolvent is",
    Eq(G, 1 / (z * (1 - d * h))),
    "For a hub, eliminating $h$ gives",
    Eq(local[40].cauchy_polynomial().as_expr(), 0),
)

# %% [markdown]
# ## The weight of the hubs in each band
#
# The share of the nodes of one degree, times their local mass in a band, over the whole mass of
# that band, is how much of its eigenvectors lies on those nodes.

# %%
bands = model.bands()
gap = (bands[1][1] + bands[2][0]) / 2


def in_top_band(spectrum):
    return 1 - spectrum.cdf(gap)


on_hubs = float(shares[40]) * in_top_band(local[40]) / in_top_band(model)
network = an.Network.sample(model, 3000, seed=1)
weights = (network.eigenvectors()[network.degrees() == 40] ** 2).sum(axis=0)
sampled = weights[network.eigenvalues() > gap].mean()
in_middle = weights[abs(network.eigenvalues()) < gap].mean()
assert len(bands) == 3 and abs(in_top_band(model) - 0.01) < 0.001
assert abs(sampled - on_hubs) < 0.04 and in_middle < 0.002

paper.add(
    f"The top band runs from {bands[2][0]:.3f} to {bands[2][1]:.3f}, and holds about one "
    "eigenvalue for each hub. The mean weight of its eigenvectors on the hubs is",
    Eq(Label(r"w_{\mathrm{hubs}}"), sympy.Float(on_hubs, 3)),
    f"in the approximation, and {sampled:.3f} in one graph of 3,000 nodes. Most of the rest lies "
    f"on their neighbours. In the middle band of that graph the hubs hold only {in_middle:.4f}.",
)

# %% [markdown]
# ## Beside the truth and a sample
#
# The approximation places the bands well, but it misses the tails of the top one, and the peak in
# its middle. A mean message cannot see that some hubs have another hub beside them, and some none.

# %%
true, large = an.Ensemble(model), an.Network.sample(model, 50_000, seed=1)
_, axes = pyplot.subplots(2, figsize=(7, 7), layout="constrained")
for ax, degree in zip(axes, shares, strict=True):
    spectra = [whole.local(degree=degree) for whole in (model, true, large)]
    labels = ["approximation", "true ensemble", "one graph of 50,000 nodes"]
    an.plot(*spectra, ax=ax, x=np.linspace(0, 9, 361), eps=0.1, labels=labels)
    ax.set(title=f"nodes of degree {degree}", ylabel="local density")
    assert an.distance(*spectra[1:], eps=0.2) < 0.05

# %%
_ = Path("15_rare_hubs.tex").write_text(paper.latex(standalone=True))
