# %% [markdown]
# # The law of a random biregular graph
#
# In a bipartite graph with one degree on each side, all messages in one direction are equal. So
# two of them give the true spectrum.

# %%
from pathlib import Path

import sympy
from sympy import Eq

import analytic as an
from analytic.derivation import Document, Label
from analytic.symbols import G, x, z

paper = Document("The law of a random biregular graph")
a, b = sympy.symbols("a b")
model = an.StructuredModel.bipartite(a, b)
assert model.exact and an.verify(model, digits=20).ok

# %% [markdown]
# ## The equations, and their polynomial
#
# The package eliminates by resultants. Here the same is done by substitution, as a check.

# %%
*messages, transform = model.equations()
g_1, g_2, sigma_1, sigma_2 = (equation.lhs for equation in messages)
to_left = messages[1].rhs.subs(sigma_2, messages[0].rhs)
quadratic = sympy.collect(sympy.numer(sympy.together(sigma_1 - to_left)).expand(), sigma_1)
in_sigma = sympy.numer(sympy.together(G - transform.rhs.subs(sigma_2, messages[0].rhs)))
polynomial = model.cauchy_polynomial()
assert sympy.rem(sympy.resultant(quadratic, in_sigma, sigma_1), polynomial.as_expr(), G) == 0

paper.add(
    "Nodes on the left have the degree $a$, and those on the right $b$, so the sides hold the "
    "shares $b/(a + b)$ and $a/(a + b)$ of the nodes. A node on the left sends the message $g_1$, "
    r"and each of its edges adds $\sigma_1$ to its self-energy. On the right they are $g_2$ and "
    r"$\sigma_2$. A large graph is locally a tree, so these equations are exact:",
    *messages,
    transform,
    r"Substitution leaves a quadratic for $\sigma_1$,",
    Eq(quadratic, 0),
    "and so one for the Cauchy transform,",
    Eq(sum(sympy.factor(c) * G**n for (n,), c in polynomial.terms()), 0),
)

# %% [markdown]
# ## The density, the edge and the atom
#
# The physical root is the one that falls as $1/z$. The discriminant says where it is complex.

# %%
form, numbers = model.closed_form(), {a: 3, b: 5}
edge = model.band_edge().args[0].expr
mass = dict(model.exact_atoms())[0]
assert sympy.simplify(mass - abs(a - b) / (a + b)).subs(numbers) == 0
assert abs(form.density.subs(numbers).subs(x, 2) - model.subs(numbers).density(2)) < 1e-12
assert abs(edge.subs(numbers) - model.subs(numbers).bands()[-1][1]) < 1e-12
assert polynomial.discriminant().subs(z, edge).subs(numbers).expand() == 0

paper.add(
    r"For $a, b \ge 2$ the density $-\mathrm{Im}\, G/\pi$ is",
    Eq(Label(r"\rho(x)"), form.inside),
    "where the square root is real, and else 0. The top edge and the mass of the atom at 0 are",
    Eq(Label("z^{*}"), edge),
    Eq(Label(r"\nu"), mass),
    "This is the law of Godsil and Mohar. The atom is the excess of one side over the other.",
)

# %%
example = model.subs(numbers)
ax = an.plot(an.plotting.Eigenvalues(an.Network.sample(example, 2000, seed=1)), example)

# %%
_ = Path("12_biregular.tex").write_text(paper.latex(standalone=True))
