# %% [markdown]
# # The spectral radii of the covers of small graphs
#
# The universal cover of a graph is the tree of its walks that never turn back. Its spectral radius
# is what a random lift's new eigenvalues approach, and the bound that a Ramanujan graph meets.

# %%
from pathlib import Path

import networkx as nx
import sympy

import analytic as an
from analytic.derivation import Document, Label, Table

paper = Document("The spectral radii of the covers of small graphs")


def less_an_edge(graph):
    graph.remove_edge(0, 1)
    return graph


graphs = {
    "K_4": nx.complete_graph(4),
    "K_{2,3}": nx.complete_bipartite_graph(2, 3),
    "K_4 - e": less_an_edge(nx.complete_graph(4)),
    "K_5 - e": less_an_edge(nx.complete_graph(5)),
    r"\text{paw}": nx.lollipop_graph(3, 1),
    r"\text{bowtie}": nx.windmill_graph(2, 3),
    r"\text{wheel } W_4": nx.wheel_graph(5),
}

# %% [markdown]
# ## Exact values
#
# Each is a root of the discriminant of the polynomial in $G$. The numeric bands, which share no
# solver with it, confirm 30 digits, and no atom lies further out.

# %%
rows, formulas, s = [], [], sympy.Symbol("s")
for name, graph in graphs.items():
    model = an.StructuredModel.cover(graph)
    radius = model.band_edge()
    assert abs(radius.evalf(40) - sympy.Float(model.bands(digits=35)[-1][1], 35)) < 1e-30
    assert all(place < radius for place, _ in model.atoms())
    minimal = sympy.minimal_polynomial(radius**2, s)
    degrees = model.cauchy_polynomial().degree(), sympy.degree(minimal)
    rows.append((Label(name), *map(sympy.Integer, degrees), radius))
    label = Label(rf"r_{{{name}}}")
    formulas.append(
        sympy.Eq(minimal.subs(s, label**2), 0)
        if radius.has(sympy.CRootOf)
        else sympy.Eq(label, radius)
    )

paper.add(
    "The cover of a finite graph is the tree with the same equitable partition. Its messages "
    "take finitely many values, so its Cauchy transform $G$ is algebraic. So is its spectral "
    "radius $r$, the top edge. Here $K_n - e$ lacks one edge, the paw is a triangle with a "
    "leaf, the bowtie is two triangles with a common node, and $W_4$ has four spokes.",
    Table(
        "The algebraic degrees of $G$ and of $r^2$, and the radius:",
        ("graph", "$G$", "$r^2$", "$r$"),
        tuple(rows),
        (15,) * 4,
    ),
    "Exactly, each radius is given by radicals, or is the root of a polynomial with that value:",
    *formulas,
)

# %% [markdown]
# A cover can have several bands, and atoms. This is the spectrum of that of the bowtie.

# %%
ax = an.plot(an.StructuredModel.cover(graphs[r"\text{bowtie}"]))

# %%
_ = Path("13_covers.tex").write_text(paper.latex(standalone=True))
