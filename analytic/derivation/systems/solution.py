"""The steps that solve the equations: the polynomial, the density and the moments."""

import sympy
from sympy import S

from analytic.core.substitution import as_cases
from analytic.derivation import proofs
from analytic.derivation.density import on_intervals, too_long, without_radicals
from analytic.derivation.identities import reduced
from analytic.derivation.solution import cleared
from analytic.derivation.systems.context import Context, inline
from analytic.symbols import x
from analytic.typesetting.expression import spelled
from analytic.typesetting.records import Formula, Step
from analytic.verification.structured import LAST_MOMENT

#: With symbols, later moments fill lines.
LAST_SYMBOLIC_MOMENT = 4


def polynomial(context: Context) -> Step | None:
    if (found := context.result("cauchy_polynomial")) is None:
        return None
    why = (
        "Resultants eliminate the messages and self-energies. The one factor that has the series "
        f"of {inline(context.G)} in $1/z$ as a root has degree {found.degree()} in "
        f"{inline(context.G)}."
    )
    claim = "the transform of the numerical solution is a root of it"
    check = proofs.numeric(claim, context.report, ["polynomial in G"])
    return Step("Polynomial", why, (cleared(found, S(context.model.operator.centre)),), check)


def density(context: Context) -> Step:
    rho, found = sympy.Function(context.name("rho").name)(x), context.result("cauchy_polynomial")
    why = (
        f"The continuous part of {context.whose} has as its density the imaginary part of "
        rf"{inline(context.G)} just above the real axis, divided by $-\pi$."
    )
    general = -sympy.im(sympy.Function(context.G.name)(x), evaluate=False) / sympy.pi
    if context.result("closed_form") is None:
        cause = (
            "The elimination is too large to give a polynomial"
            if found is None
            else f"No real formula was found for this polynomial of degree {found.degree()}"
        )
        remark = f"{cause}, so the numerical solution gives the density."
        claim = "the numeric transform is the same in double precision and at high precision"
        check = proofs.numeric(claim, context.report, ["float path"])
        return Step("Density", why, (Formula(rho, general),), check, remarks=(remark,))
    named, condition = context.model._symbolic.named_density(x)
    formulas = [Formula(name, spelled(value)) for name, value in named.definitions]
    right, remarks = S.Zero, ["There is no band, so all of the mass is in atoms."]
    if condition is not S.false:
        inside, condition, remarks = spelled(named.expression), spelled(condition), []
        if (cases := inside * sympy.pi).is_Piecewise:
            formulas.append(Formula(letter := context.name("Y"), cases))
            inside = letter / sympy.pi
        if condition.is_Relational and inside.has(root := sympy.sqrt(condition.lhs)):
            formulas.append(Formula(radicand := context.name("Q"), condition.lhs))
            inside, condition = inside.xreplace({root: sympy.sqrt(radicand)}), radicand > 0
        right = as_cases(sympy.Piecewise, [(inside, condition), (S.Zero, S.true)])
    formulas.append(Formula(rho, right))
    claim = "the formula equals the numeric density, at points inside and outside the bands"
    check = proofs.numeric(claim, context.report, ["closed-form density"])
    step = Step("Density", why, tuple(formulas), check, remarks=tuple(remarks))
    if found is not None and too_long(formulas, found.degree()):
        step = without_radicals(step, (Formula(rho, general),), found.degree())
    return on_intervals(step, context.cases, context.names, context.assumed)


def moments(context: Context) -> Step | None:
    if context.report[name := f"moments 0 to {LAST_MOMENT}"].passed is None:
        return None
    orders = range(1, 1 + (LAST_MOMENT if context.numeric else LAST_SYMBOLIC_MOMENT))
    formulas = (
        Formula(context.name(f"m_{r}"), reduced(context.result("moment", r)), long=True)
        for r in orders
    )
    why = f"Expanding {inline(context.G)} in powers of $1/z$ gives the moments of {context.whose}."
    claim = "far from the axis, the numeric transform has this series"
    return Step("Moments", why, tuple(formulas), proofs.numeric(claim, context.report, [name]))
