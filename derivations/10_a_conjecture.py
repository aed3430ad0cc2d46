# %% [markdown]
# # A conjecture about the edge: refuted, mended, proved
#
# Which mean of the excess degree $k$ sets the top edge when the degrees vary? `falsify` tries each
# guess on random models before any time goes into a proof.

# %%
from pathlib import Path

import sympy
from sympy import Eq, Le, sqrt

import analytic as an
from analytic import strategies
from analytic.derivation import Document, Label, Table

paper = Document("A conjecture about the edge")
first, second = Label(r"\langle k \rangle"), Label(r"\langle k^2 \rangle")
edge, (K, r, U) = Label("z^{*}"), sympy.symbols("K r U", positive=True)
with_a_band = strategies.models().filter(lambda model: max(model.excess()) > 0)


def sides(model, bound):
    """The top edge and a bound on it, as floats."""
    excess = model.excess()
    one, two = (sum(q * k**n for k, q in excess.items()) for n in (1, 2))
    values = {first: one, second: two, r: two / one, K: max(excess)}
    return model.bands()[-1][1], float(bound.xreplace(values))


def claim(bound):
    def holds(model):
        found, most = sides(model, bound)
        return found <= most * (1 + 1e-12)  # A regular graph gives equality, up to rounding.

    return holds


# %% [markdown]
# ## A first guess
#
# Large degrees matter most at the edge, so let $r$ be the mean of $k$ with $k$ itself as the
# weight, and try $2\sqrt{r}$.

# %%
guess, usual = 2 * sqrt(r), ["4", "5,10", "2,3,4", "1,2,3"]
assert all(claim(guess)(an.ConfigurationModel(spelling)) for spelling in usual)
counterexample = an.falsify(claim(guess), with_a_band)
assert counterexample is not None
counterexample  # noqa: B018

# %% [markdown]
# ## The mended claim
#
# Let the root of the largest excess degree $K$ stand for one of the two halves of $2\sqrt{r}$.

# %%
mended = sqrt(K) + sqrt(r)
assert an.falsify(claim(mended), with_a_band) is None

rows = []
for spelling in [*usual, "3:9999,20:1"]:
    model = an.ConfigurationModel(spelling)
    row = map(sympy.Float, (*sides(model, guess), sides(model, mended)[1]))
    rows.append((Label(rf"\text{{{spelling}}}"), *row))
assert not claim(guess)(model)
headings = ("degrees", "$z^*$", "first guess", "mended")
paper.add(
    r"Let $z^*$ be the top edge of the degree-based approximation, $\langle \cdot \rangle$ a mean "
    r"over the excess degrees $k$, and $K$ the largest of them. A regular graph has "
    r"$z^* = 2 \sqrt{k}$, and a few examples suggest",
    Le(edge, guess, evaluate=False),
    Eq(r, second / first),
    r"A random search refutes this, and a rare hub shows why: it holds the edge above $\sqrt{K}$, "
    "but hardly moves $r$. The search finds nothing against the mended claim",
    Le(edge, mended, evaluate=False),
    Table("In the configuration model:", headings, tuple(rows), (5,) * 4),
)

# %% [markdown]
# ## Proof
#
# A search that finds nothing proves nothing. Start from the upper bound by moments, which
# `4_edge_bounds.py` proves, and write what the claim exceeds it by as two terms of evident sign.

# %%
known = sqrt(first + K + 2 * sqrt(second))
example = an.ConfigurationModel("5,10")
assert abs(sides(example, known)[1] - example.edge_bounds("moments").upper) < 1e-14

surplus = (second - first**2) / first + 2 * sqrt(r) * (sqrt(K) - sqrt(first))
mean = sympy.Dummy(positive=True)
difference = (mended**2 - known**2 - surplus).xreplace({first: mean, second: r * mean})
assert sympy.expand(difference) == 0
paper.add(
    r"\subsection*{Proof}",
    r"Moving every pole of the equation to $K$ gives $z^* \le U$, where",
    Eq(U, known),
    "The square of the claimed bound exceeds that of this one by",
    Eq(mended**2 - U**2, surplus),
    r"Neither term is negative: one holds the variance of $k$, and $K \ge \langle k \rangle$. So "
    "the mended claim holds whenever there is a band, and equality needs a single excess degree.",
    "This is a theorem about the edge of the approximation. A graph may have eigenvalues above it.",
)

# %%
_ = Path("10_a_conjecture.tex").write_text(paper.latex(standalone=True))
