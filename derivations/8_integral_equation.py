# %% [markdown]
# # The integral equation of the true spectrum
#
# On the infinite random tree a message is a random variable, and the paper keeps only its mean. We
# derive an equation for its whole distribution, solve that in a dozen lines, and compare the result
# with `Ensemble` and with what the exact moments prove.

# %%
from pathlib import Path

import numpy as np
import sympy
from numpy.polynomial import laguerre
from sympy import Eq, I, S, exp, oo

import analytic as an
from analytic.derivation import Document, Label, Table

paper = Document("The integral equation of the true spectrum")
a, k, s, t = sympy.symbols("a k s t", positive=True)
n = sympy.Symbol("n", integer=True, nonnegative=True)
z, g = sympy.symbols("z g")
phi, psi, G0, G1 = map(sympy.Function, ("phi", "psi", "G_0", "G_1"))

# %% [markdown]
# The Laplace transform turns a sum of independent messages into a product.

# %%
incoming = sympy.symbols("a_1:4")
outgoing = -I * (z - sum(-I / each for each in incoming))
factors = exp(I * z * t) * sympy.prod(exp(-t / each) for each in incoming)
assert sympy.simplify(exp(-t * outgoing) / factors) == 1
paper.add(
    r"A message is $g = 1/(z - \sum_j g_j)$, where the $g_j$ are independent copies of $g$ and "
    r"their number is an excess degree. Write $g = -i/a$. Then $a = -iz + \sum_j 1/a_j$ has a "
    r"positive real part. Let $\psi(t)$ be the mean of $e^{-ta}$, and $\phi(t)$ that of "
    r"$e^{-t/a}$. With $G_0$ and $G_1$ the generating functions of the degree and the "
    "excess degree,",
    Eq(psi(t), exp(I * z * t) * G1(phi(t))),
    Eq(Label("G(z)"), -I * sympy.Integral(exp(I * z * t) * G0(phi(t)), (t, 0, oo))),
)

# %% [markdown]
# A second relation between $\phi$ and $\psi$ closes the system. We check it for one value of $a$,
# power by power in $t$. It is linear, so it then holds for the mean.

# %%
kernel = sympy.sqrt(t / s) * sympy.besselj(1, 2 * sympy.sqrt(t * s))
terms = sympy.series(kernel, t, 0, 7).removeO().expand()
transformed = 1 - sum(sympy.integrate(term * exp(-a * s), (s, 0, oo)) for term in terms.args)
assert sympy.expand(transformed - sympy.series(exp(-t / a), t, 0, 7).removeO()) == 0
paper.add(
    r"Each of $e^{-ta}$ and $e^{-t/a}$ is a Hankel transform of the other, and so are their means:",
    Eq(phi(t), 1 - sympy.Integral(kernel * psi(s), (s, 0, oo))),
    r"This is the equation of Rodgers and Bray. Nothing in it is approximate.",
)

# %% [markdown]
# The paper's equation is a special case. We check its integral on the imaginary axis.

# %%
x, y = sympy.symbols("x y", positive=True)
integrand = exp(I * z * t) * exp(-I * g * t) ** k
mean = -I * sympy.integrate(integrand.subs({z: I * x, g: -I * y}), (t, 0, oo))
assert sympy.simplify(mean - 1 / (z - k * g).subs({z: I * x, g: -I * y})) == 0
paper.add(
    r"The mean message is $-i$ times the integral of $\psi$. If $g$ did not vary, $\phi$ would be "
    r"$e^{-itg}$, and we would have the degree-based equation",
    Eq(g, sympy.Sum(sympy.IndexedBase("q")[k] / (z - k * g), (k, 0, oo))),
)

# %% [markdown]
# The transform is diagonal in a Laguerre basis. We check the first five terms.

# %%
sigma, bar, zeta = sympy.symbols("sigma sigmabar zeta")
to_disc = (a - sigma) / (a + bar)
from_disc = sympy.solve(to_disc - zeta, a)[0]
series = sympy.series(exp(-t * (from_disc - sigma).factor()) / (1 - zeta), zeta, 0, 5).removeO()
for j in range(5):
    assert sympy.expand(series.coeff(zeta, j) - sympy.laguerre(j, t * (sigma + bar))) == 0
inverted = to_disc.subs({a: 1 / a, sigma: 1 / sigma, bar: 1 / bar}, simultaneous=True)
turn = sympy.factor(inverted / to_disc)
assert turn == -bar / sigma
M = sympy.IndexedBase("M")
paper.add(
    r"Choose a centre $\sigma$ with a positive real part, and let $M_n$ be the mean of $\zeta^n$, "
    "where",
    Eq(zeta, to_disc),
    "lies in the unit disc. The generating function of the Laguerre polynomials gives",
    Eq(
        psi(t),
        exp(-sigma * t)
        * sympy.Sum((M[n] - M[n + 1]) * sympy.laguerre(n, t * (sigma + bar)), (n, 0, oo)),
    ),
    r"The same series about $1/\sigma$ gives $\phi$, since inverting both $a$ and $\sigma$ only "
    r"multiplies $\zeta$ by a constant:",
    Eq(Label(r"\zeta'"), turn * zeta),
)

# %% [markdown]
# That is an algorithm. Keep $N$ moments, evaluate $\phi$ at the Gauss–Laguerre nodes, apply $G_1$,
# and project back. Here it is for degrees 5 and 10, about the paper's own message.


# %%
def solve(point, size):
    centre = 1 / (1j * point * model.message(point))
    nodes, weights = laguerre.laggauss(size)
    times, turns = nodes / (2 * centre.real), (-centre.conjugate() / centre) ** np.arange(size + 1)
    project = (
        laguerre.lagvander(nodes, size - 1).T * weights * np.exp((1j * point + centre) * times)
    )
    moments = np.append(1, np.zeros(size, complex))
    for _ in range(200):
        values = np.exp(-times / centre) * laguerre.lagval(
            2 * times * (1 / centre).real, -np.diff(turns * moments)
        )
        new = np.append(1, 1 - np.cumsum(project @ (values**4 / 3 + 2 * values**9 / 3)))
        moments[:-1] = (moments + new)[:-1] / 2  # The last stays 0, so that phi(0) = 1.
    transform = -1j / centre * (turns[:-1] @ project @ (values**5 / 2 + values**10 / 2))
    return -transform.imag / np.pi


model = an.ConfigurationModel("5,10")
true = an.Ensemble(model)
exact = true.density(1, 0.05, digits=20)
found = {size: solve(1 + 0.05j, size) for size in (4, 8, 12, 16)}
errors = [abs(value - float(exact)) for value in found.values()]
assert errors == sorted(errors, reverse=True) and errors[-1] < 1e-9
rows = tuple((S(size), sympy.Float(value)) for size, value in found.items())
paper.add(
    Table(
        r"For degrees 5 and 10 at $z = 1 + 0.05i$, a few moments give the density:",
        ("$N$", r"$\rho$"),
        rows,
        (10, 10),
    ),
    "The degree-based approximation and the true value are",
    Eq(Label(r"\rho_{\text{paper}}"), sympy.Float(model.density(1, 0.05), 10)),
    Eq(Label(r"\rho_{\text{true}}"), sympy.sympify(exact).evalf(20)),
)

# %% [markdown]
# The exact moments know nothing of this equation. That makes them an independent check.

# %%
low, high = true.enclose_density(1, 2)
assert low < solve(1 + 2j, 16) + 1e-13 and solve(1 + 2j, 16) - 1e-13 < high and high - low < 1e-12
paper.add(
    r"At $z = 1 + 2i$ the exact moments up to order 80 fix the density to within $10^{-12}$, and "
    "16 terms of the series agree with them:",
    Eq(Label(r"\rho"), sympy.Float(solve(1 + 2j, 16), 10)),
)

# %%
_ = Path("8_integral_equation.tex").write_text(paper.latex(standalone=True))
