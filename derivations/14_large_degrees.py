# %% [markdown]
# # The true spectrum at large degrees
#
# The adjacency matrix of an Erdős–Rényi graph of mean degree $c$, divided by $\sqrt{c}$, tends to
# the semicircle. This finds the first correction by hand, and the order at which the paper's
# approximation leaves the truth.

# %%
from pathlib import Path

import numpy as np
import sympy
from matplotlib import pyplot
from sympy import Eq, I, pi, sqrt

import analytic as an
from analytic.derivation import Document, Label
from analytic.symbols import G, x, z

paper = Document("The true spectrum at large degrees")
c, g, a = sympy.symbols("c g a")
model = an.ConfigurationModel(an.Degrees.poisson(c))
true = an.Ensemble(model)
series = true.large_degree_series(c, 2)

# %% [markdown]
# ## The first two terms by hand
#
# SymPy checks each step, and the result against `large_degree_series`.

# %%
bias, variance = a / c, g**2 / c
expanded = g + g**2 * bias + g**3 * variance
correction = g**5 / (1 - g**2)
assert sympy.simplify((g + bias - expanded).subs(a, correction)) == 0
on_band = correction.subs(g, (x - I * sqrt(4 - x**2)) / 2)
first = (x**4 - 4 * x**2 + 2) / (2 * pi * sqrt(4 - x**2))
assert sympy.simplify((on_band.subs(I, -I) - on_band) / (2 * pi * I) - first) == 0
assert series.coeff(c, 0) == sqrt(4 - x**2) / (2 * pi) and series.coeff(c, -1) == first

paper.add(
    r"Divide the adjacency matrix by $\sqrt{c}$. A message is then $1/(z - S)$, where $S$ is $1/c$ "
    "times the sum of a Poisson number of independent messages. The degree and the excess degree "
    "have one distribution, so the mean message is $G$. As $c$ grows, $S$ tends to a number $g$:",
    Eq(z, g + 1 / g),
    "Write $G = g + a/c$. Then $S$ has the mean $G$ and the variance $g^2/c$, and its higher "
    "cumulants are of the order $1/c^2$. The mean of $1/(z - S)$, expanded about $S = g$, is",
    Eq(g + bias, expanded),
    "and so, through the order $1/c$,",
    Eq(G, g + correction / c),
    r"Inside the band $g = e^{-i\theta}$ with $x = 2\cos\theta$, and $-\mathrm{Im}\, G/\pi$ gives "
    "the first two terms below. The third comes from the same steps, carried one order further:",
    Eq(Label(r"\rho(x)"), series),
    "The series is asymptotic. It holds for $|x| < 2$, and misses the tails.",
)

# %% [markdown]
# ## Where the approximation parts from it

# %%
difference = series.removeO() - model.large_degree_series(c, 2).removeO()
assert difference.coeff(c, 0) == difference.coeff(c, -1) == 0
missed = sympy.factor(difference.coeff(c, -2) * sqrt(4 - x**2)) / sqrt(4 - x**2)
assert missed != 0

paper.add(
    "The paper's approximation replaces each message by the mean. Then $S$ varies only with the "
    "number of its terms, and has the variance $G^2/c$. The true variance has the mean square of a "
    "message in place of $G^2$, which differs by a term of the order $1/c$. So the approximation "
    "is right through $1/c$, and to leading order the true density less its own is",
    Eq(Label(r"\delta\rho(x)"), missed / c**2),
)

# %% [markdown]
# ## The orders against the true spectrum
#
# `Ensemble` solves for the whole distribution of messages, and shares no code with the series. At
# $c = 50$ each order is about ten times closer than the last, but not near the edge.

# %%
degree, points = 50, np.linspace(0.02, 1.9, 48)
density = np.sqrt(degree) * true.subs(c, degree).density(np.sqrt(degree) * points, eps=0)
_, (left, right) = pyplot.subplots(1, 2, figsize=(9, 3.5), layout="constrained")
semicircle, worst = np.sqrt(4 - points**2) / (2 * np.pi), []
left.plot(points, density - semicircle, "k.", label="Ensemble")
for order in range(4):
    formula = true.large_degree_series(c, order).removeO().subs(c, degree)
    curve = sympy.lambdify(x, formula)(points)
    left.plot(points, curve - semicircle, label=f"order {order}")
    right.semilogy(points, abs(curve - density))
    worst.append(abs(curve - density)[points < 1.5].max())
assert all(np.diff(np.log10(worst)) < -0.5)
left.set(xlabel="$x$", ylabel="density less the semicircle", title=f"$c = {degree}$")
right.set(xlabel="$x$", ylabel="error of each order")
_ = left.legend()

# %%
_ = Path("14_large_degrees.tex").write_text(paper.latex(standalone=True))
