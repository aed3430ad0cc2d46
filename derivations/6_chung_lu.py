# %% [markdown]
# # Chung–Lu beside the configuration model
#
# Both models lead to the same equation. They differ in the excess distribution: following an edge
# uses up one of a node's edges, but none of its expected degree.

# %%
from pathlib import Path

import sympy
from sympy import Eq, S

import analytic as an
from analytic.derivation import Document, Label, Table

paper = Document("Chung–Lu beside the configuration model")
c = sympy.Symbol("c", positive=True)
fixed, expected = an.ConfigurationModel({c: 1}), an.ChungLu({c: 1})
assert an.verify(fixed).ok and an.verify(expected).ok


# %%
def solution(model):
    return (
        model.equation(),
        Eq(Label(r"\rho(x)"), model.closed_form().density),
        Eq(Label("z^{*}"), model.band_edge()),
    )


paper.add(
    "Every degree is $c$:",
    *solution(fixed),
    "Every expected degree is $c$:",
    *solution(expected),
    "The first is the Kesten–McKay law, which is the true spectrum. The second is the semicircle, "
    "which is an approximation.",
)

# %% [markdown]
# For Chung–Lu the approximation ignores that real degrees scatter about the expected ones, so it
# is already wrong in the fourth moment.

# %%
missed = {r: sympy.expand(expected.ensemble_moment(r) - expected.moment(r)) for r in (2, 4, 6)}
assert missed[2] == 0 and missed[4] == c
poisson = an.ConfigurationModel(an.Degrees.poisson(c))
assert all(
    sympy.expand(poisson.ensemble_moment(r) - expected.ensemble_moment(r)) == 0 for r in (4, 6, 8)
)
assert sympy.expand(poisson.moment(6) - expected.ensemble_moment(6)) == 0
paper.add(
    "The semicircle falls short of the true moments of the Chung–Lu graph by",
    *(Eq(Label(rf"m_{r}^{{\text{{true}}}} - m_{r}"), value) for r, value in missed.items()),
    "When large, that graph is a configuration model with Poisson degrees. As one, it has the "
    "right moments through $m_6$, and the equation",
    poisson.equation(),
)

# %%
ax = an.plot(fixed.subs(c, 5), expected.subs(c, 5), an.Ensemble(expected.subs(c, 5)), eps=0.1)

# %% [markdown]
# The two models draw together as the degrees grow.

# %%
rows = []
for scale in (1, 4, 16, 64):
    degrees = [5 * scale, 10 * scale]
    first, second = (
        kind(degrees).band_edge().evalf(20) for kind in (an.ConfigurationModel, an.ChungLu)
    )
    rows.append((*map(S, degrees), first, second, second / first))
assert [row[-1] for row in rows] == sorted((row[-1] for row in rows), reverse=True)
headings = ("$a$", "$b$", "configuration", "Chung–Lu", "ratio")
paper.add(
    Table(
        "The top edges of the approximation, for two degrees in equal shares:",
        headings,
        tuple(rows),
        (7,) * 5,
    )
)

# %%
_ = Path("6_chung_lu.tex").write_text(paper.latex(standalone=True))
