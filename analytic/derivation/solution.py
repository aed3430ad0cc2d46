"""The first steps of a derivation: from the degrees to the density."""

import sympy
from sympy import Expr, S

from analytic.core.named import Named
from analytic.derivation import proofs
from analytic.derivation.context import Context
from analytic.symbolic.equation import tidy, weight_formula
from analytic.symbols import h, x, z
from analytic.typesetting import notation
from analytic.typesetting.notation import Label
from analytic.typesetting.records import Formula, Step, Table

_WHY_EXCESS = (
    "An edge leads to a node in proportion to its expected degree, so $q_k = k p_k/c$, and "
    r"$\langle \cdot \rangle$ is a mean over $q$.",
    "An edge leads to a node in proportion to its degree and uses up one of its edges, so "
    r"$q_k = (k+1) p_{k+1}/c$, and $\langle \cdot \rangle$ is a mean over $q$.",
)
_REDUCTION = {
    2: r"Shifting $u = 1/h$ leaves $t^3 + P t + Q$, whose discriminant gives $\Delta$.",
    3: r"Shifting $u = 1/h$ leaves $t^4 + P t^2 + Q t + S$. Its resolvent reduces to "
    r"$t^3 + U t + V$, whose discriminant gives $\Delta$.",
}


def excess(context: Context) -> Step:
    law, shift, mean = (
        context.degrees.law,
        int(not context.model.poisson_edges),
        context.degrees.mean(),
    )
    formulas, tables = [], []
    named_mean = [Formula(context.mean, tidy(mean))] * (context.mean != mean)
    if law.finite:
        pairs = context.degrees.weights().items()
        rows = [(degree, p, context.q.get(degree - shift, S.Zero)) for degree, p in pairs]
        differences = [sympy.Add(*context.q.values()) - 1, *(mean * q - d * p for d, p, q in rows)]
        if context.numeric and all(value.is_Rational for value in law.parameters):
            headings = "$k$", "$p_k$", "$q_{k-1}$" if shift else "$q_k$"
            tables.append(Table("", headings, tuple(rows), (12, 12, 12)))
            formulas += named_mean
        else:
            formulas += [Formula(notation.p[degree], p) for degree, p in pairs] + named_mean
            formulas += [Formula(notation.q[degree], q) for degree, q in context.q.items()]
    else:
        v, (_, q, first) = law.variable, weight_formula(context.model.measures().q)
        p = law.formula_at(v)
        differences = [mean * q - (v * p).subs(v, v + shift)]
        formulas += [Formula(notation.p[v], p), *named_mean, Formula(notation.q[v], q)]
        formulas.append(Formula(Label(r"k_{\min}"), first))
    formulas += [Formula(name, value) for name, value in context.averages.items()]
    claim = "the shares of $q$ are those of the edge ends"
    check = proofs.symbolic(claim, differences)
    remarks = () if context.q else (r"The excess degree starts at $k_{\min}$.",)
    why = _WHY_EXCESS[shift].replace("/c$", "/" + context.mean.name.replace("prime", "'") + "$")
    return Step("Excess distribution", why, tuple(formulas), check, tuple(tables), remarks)


def equation(context: Context) -> Step:
    left, right = context.model.equation().args
    if context.q:
        claim = "the right side has one pole for each excess degree, with the weight $q_k$"
        check = proofs.symbolic(claim, [left - z**2 * h, *proofs.residues(right, context.q)])
    else:
        claim = "the message found by direct summation over $q$ solves it"
        check = proofs.numeric(claim, context.report, ["equation residual"])
    why = (
        r"With every message replaced by the mean $h$, message passing gives $z^2 h = \mu_q(h)$, "
        "the mean over $q$ of $1/(1 - k h)$."
    )
    return Step("Equation", why, (Formula(left, right, long=True),), check)


def _term(coefficient: Expr, power: Expr) -> Expr:
    """A term of the polynomial, collected in z, with the sign of its z**2 in front."""
    in_z = sympy.Poly(coefficient, z)
    sign = -1 if tidy(in_z.LC()).as_coeff_Mul()[0] < 0 else 1
    return sympy.Mul(sign, sympy.Add(*(tidy(sign * a) * z**j for (j,), a in in_z.terms())), power)


def polynomial(context: Context) -> Step | None:
    if context.polynomial is None:
        return None
    found = context.polynomial
    sign = -1 if found.LC().could_extract_minus_sign() else 1
    terms = (_term(sign * coefficient, h**n) for (n,), coefficient in found.terms())
    claim = "it has the same poles and residues as the equation, and no other factor"
    return Step(
        "Polynomial",
        f"Clearing the denominators leaves a polynomial of degree {found.degree()} in $h$.",
        (Formula(sympy.Add(*terms), S.Zero, long=True),),
        proofs.symbolic(claim, proofs.same_equation(found, context.q)),
    )


def _definitions(named: Named) -> list[Formula]:
    return [Formula(name, value) for name, value in named.definitions]


def root(context: Context) -> Step:
    why = (
        r"For $\mathrm{Im}\,z > 0$ the map $g = z h \mapsto \langle 1/(z - k g) \rangle$ sends the "
        r"lower half plane into itself, so exactly one root has $\mathrm{Im}(z h) < 0$."
    )
    names = ["root rule", "equation residual", "polynomial residual", "closed-form message"]
    closed, holds = context.closed, True
    remarks: tuple[str, ...] = ()
    if closed is None:
        rule = sympy.sign(sympy.im(z * h, evaluate=False), evaluate=False)
        formulas = [Formula(rule, S.NegativeOne)]
    elif context.m < 2:
        formulas = [Formula(h, closed.h)]
    else:
        roots = closed.named_roots
        formulas = _definitions(roots)
        formulas += [Formula(Label(f"u_{{{j}}}"), v) for j, v in enumerate(roots.expression, 1)]
        holds = all(proofs.holds_the_message(case, roots) for case in context.cases)
        remarks = (
            _REDUCTION[context.m],
            "The roots are $h = 1/u_j$. Which $j$ is physical changes with $z$.",
        )
    claim = "the message of the numeric backend is this root, and obeys the rule"
    check = proofs.numeric(claim, context.report, names, holds)
    return Step("Choice of root", why, tuple(formulas), check, remarks=remarks)


def _no_closed_form(context: Context) -> str:
    cause = (
        f"The polynomial has degree {context.m + 1}, so it has no closed form here."
        if context.q
        else "The equation is no polynomial, so it has no closed form here."
    )
    return f"{cause} The numeric backend gives the density to the digits asked for."


def density(context: Context) -> Step:
    why = (
        r"The Cauchy transform is $G(z) = \mu_p(h)/z$, with the mean now taken over $p$, and the "
        r"density is $-\mathrm{Im}\,G/\pi$ just above the real axis."
    )
    rho, closed = notation.rho(x), context.closed
    if closed is None:
        general: Expr = -sympy.im(notation.mu_p(h), evaluate=False) / (sympy.pi * x)
        mu_p = Formula(notation.mu_p(h), context.model.generating_function(), long=True)
        claim = r"$\mu_p(h)/z$ at the physical root is the transform of the numeric backend"
        check = proofs.numeric(claim, context.report, ["Cauchy transform"])
        formulas = [mu_p, Formula(rho, general)]
        return Step("Density", why, tuple(formulas), check, remarks=(_no_closed_form(context),))
    named = closed.named_density
    formulas = [*_definitions(named), Formula(rho, named.expression)]
    remarks = (
        r"In a band the cubic in $t$ has one real root, and the physical root is "
        r"$1/h = \alpha + i \beta x$.",
    )
    claim = "the formula equals the density at the physical root, in every band and gap"
    check = proofs.numeric(claim, context.report, ["closed-form density", "Cauchy transform"])
    return Step("Density", why, tuple(formulas), check, remarks=remarks if context.m > 1 else ())
