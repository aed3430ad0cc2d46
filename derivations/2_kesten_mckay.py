# %% [markdown]
# # The Kesten–McKay law, and its semicircle limit
#
# In a large regular graph all messages are equal, so the degree-based equation is exact. It is a
# quadratic, and the degree $c$ can stay a symbol throughout.

# %%
from pathlib import Path

import sympy
from sympy import Eq, oo, pi, sqrt

import analytic as an
from analytic.derivation import Document, Label
from analytic.symbols import x

paper = Document("The Kesten–McKay law")
c = sympy.Symbol("c", positive=True)
model = an.ConfigurationModel({c: 1})
derivation = an.derive(model)
assert derivation.ok
paper.add("Every node has degree $c$.", *derivation.steps[1:6])

# %% [markdown]
# ## Large degree
#
# The band has a half-width near $2\sqrt{c}$, which sets the scale for the limit.

# %%
y = sympy.Symbol("y", real=True)
inside = model.closed_form().density.args[0].expr
scaled = sqrt(c) * inside.subs(x, sqrt(c) * y)
semicircle = sqrt(sympy.limit(sympy.cancel(scaled**2), c, oo))
assert sympy.simplify(semicircle - sqrt(4 - y**2) / (2 * pi)) == 0
paper.add(
    r"\subsection*{Large degree}",
    r"With $x = \sqrt{c}\,y$, the density of $y$ tends to Wigner's semicircle:",
    Eq(Label(r"\sqrt{c}\,\rho"), scaled),
    Eq(Label(r"\lim_{c \to \infty} \sqrt{c}\,\rho"), sympy.simplify(semicircle)),
)

# %%
ax = an.plot(*(model.subs(c, degree) for degree in (3, 4, 10)))

# %% [markdown]
# The moments tell the same story.

# %%
moments = {n: sympy.expand(model.moment(2 * n)) for n in range(1, 7)}
assert all(sympy.Poly(moment, c).LC() == sympy.catalan(n) for n, moment in moments.items())
paper.add(
    "The leading coefficients of the moments are those of the semicircle, the Catalan numbers:",
    *(Eq(Label(f"m_{{{2 * n}}}"), moment) for n, moment in moments.items()),
)

# %%
_ = Path("2_kesten_mckay.tex").write_text(paper.latex(standalone=True))
