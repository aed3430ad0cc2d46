# %% [markdown]
# # Two degrees: the cubic in full
#
# With two degrees the equation is a cubic. Its solution is too long to print raw, but short once a
# few quantities have names.

# %%
from pathlib import Path

import sympy

import analytic as an
from analytic.derivation import Document
from analytic.symbols import x

paper = Document("Two degrees")
a, b, p = sympy.symbols("a b p")
model = an.ConfigurationModel({a: p, b: 1 - p})
general = an.derive(model)
assert general.ok
paper.add("A share $p$ of the nodes has degree $a$, and the rest degree $b$.", *general.steps[:5])

# %% [markdown]
# No single one of the three roots is physical everywhere. The density avoids the choice: inside a
# band there is only one complex pair, and real radicals reach it. Now put numbers in.

# %%
values = {a: 5, b: 10, p: sympy.Rational(1, 2)}
example = model.subs(values)
from_formula = model.closed_form().density.subs(values).subs(x, 3).evalf(50)
assert abs(from_formula - example.density(3, digits=50)) < 1e-49

special = an.derive(example)
assert special.ok
paper.add(r"\section*{Degrees 5 and 10 in equal shares}", *special.steps[3:6])

# %% [markdown]
# The formula is the approximation's. For these degrees it is close to the true spectrum.

# %%
ax = an.plot(example, an.Ensemble(example), eps=0.05)

# %%
_ = Path("3_two_degrees.tex").write_text(paper.latex(standalone=True))
