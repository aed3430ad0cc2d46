"""The steps that solve the equation: the physical root, and the density that it gives."""

import sympy
from sympy import Expr, S, Symbol

from analytic.core.named import Named
from analytic.derivation import proofs
from analytic.derivation.context import Context
from analytic.derivation.density import on_intervals, too_long, without_radicals
from analytic.derivation.wording import inline, listed
from analytic.symbolic.physical_root import PhysicalRoot
from analytic.symbols import h, x, z
from analytic.typesetting import notation
from analytic.typesetting.notation import Label
from analytic.typesetting.records import Formula, Step

_REDUCTION = {
    2: r"Shifting ${}$ leaves $t^3 + P t + Q$, whose discriminant gives $\Delta$.",
    3: r"Shifting ${}$ leaves $s^4 + P s^2 + Q s + S$. Its resolvent reduces to "
    r"$t^3 + M t + N$, whose discriminant gives $\Delta$.",
}
#: The resolvent's coefficients take other letters here, since U is an upper bound.
_RESOLVENT = {"U": "M", "V": "N"}


def _own_letters(named: Named, context: Context) -> Named:
    """With M and N for U and V, and the usual primes where a parameter has the letter."""
    taken, rule = {symbol.name for symbol in context.degrees.free_symbols}, {}
    for symbol, _ in named.definitions:
        if name := _RESOLVENT.get(symbol.name.replace("prime", "")):
            while name in taken:
                name += "prime"
            rule[symbol] = Symbol(name)
    if not rule:
        return named
    definitions = tuple((rule.get(n, n), value.xreplace(rule)) for n, value in named.definitions)
    return Named(definitions, expression=named.expression.xreplace(rule))


def _lists_roots(context: Context) -> bool:
    """Whether the roots are printed, because no one formula is the physical root everywhere."""
    return context.closed is not None and (context.m > 1 or context.closed.h.has(PhysicalRoot))


def _coefficients(context: Context) -> dict[Symbol, Expr]:
    """The names of the density that depend on x only as the polynomial does on z."""
    assert context.closed is not None
    found, others = {}, set[Symbol]()
    for name, value in _own_letters(context.closed.named_density, context).definitions:
        if name.name[0] in "APQSMND" and not value.has(*others):
            found[name] = value
        else:
            others.add(name)
    return found


def _root_definitions(context: Context, roots: Named) -> list[Formula]:
    """All coefficients come first, also one that only the density needs."""
    own = dict(roots.definitions)
    shared = _coefficients(context) if context.m > 1 else {}
    first = {name: own[name] if name in own else v.xreplace({x: z}) for name, v in shared.items()}
    return [Formula(name, value) for name, value in (first | own).items()]


def _density_formulas(context: Context) -> tuple[list[Formula], list[Formula]]:
    """All of them, and those that the choice of root does not have."""
    assert context.closed is not None
    named = _own_letters(context.closed.named_density, context)
    pairs = (*named.definitions, (notation.rho(x), named.expression))
    formulas, known = [Formula(*p) for p in pairs], _coefficients(context) if context.m > 1 else {}
    return formulas, [formula for formula in formulas if formula.left not in known]


def root(context: Context) -> Step:
    words, closed, holds = context.words, context.closed, True
    why = (
        rf"For $\mathrm{{Im}}\,z > 0$ the map ${words.iteration}$ sends the lower half plane into "
        f"itself, so exactly one root has ${words.rule} < 0$."
    )
    remarks, printed = list[str](), list[Formula]()
    sign = sympy.sign(sympy.im(context.matrix.divisor(z) * h, evaluate=False), evaluate=False)
    rule = Formula(sign, S.NegativeOne)
    if closed is None:
        formulas = [rule]
    elif not _lists_roots(context):
        formulas = [Formula(h, closed.h)]
    else:
        roots = _own_letters(closed.named_roots, context)
        formulas = _root_definitions(context, roots)
        for j, value in enumerate(roots.expression, 1):
            formulas.append(Formula(Label(f"{words.letter}_{{{j}}}"), value))
        holds = all(proofs.holds_the_message(case, roots) for case in context.cases)
        if too_long(_density_formulas(context)[1], context.m + 1):
            printed = [rule]
        else:
            remarks += [_REDUCTION[context.m].format(words.unknown)] if context.m > 1 else []
            remarks.append(f"The roots are $h = {words.message}$. The rule picks $j$ at each $z$.")
    names = ["root rule", "equation residual", "polynomial residual", "closed-form message"]
    claim = "the message of the numerical solution is this root, and obeys the rule"
    check = proofs.numeric(claim, context.report, names, holds)
    return Step("Choice of root", why, tuple(formulas), check, (), tuple(remarks), tuple(printed))


def _general(context: Context) -> tuple[Formula, ...]:
    """The density in terms of the physical root."""
    if context.adjacency:
        left, right = notation.mu_p(h), context.model.generating_function()
        general = -sympy.im(left, evaluate=False) / (sympy.pi * x)
    else:
        left, right = notation.G(z), context.model.cauchy_formula()
        general = -sympy.im(notation.G(x), evaluate=False) / sympy.pi
    return Formula(left, right, long=True), Formula(notation.rho(x), general)


def _without_closed_form(context: Context, why: str) -> Step:
    cause = (
        f"Radicals do not solve a general polynomial of degree {context.m + 1}"
        if context.weights
        else "The equation is no polynomial"
    )
    remark = (
        f"{cause}, so there is no closed form here, and the numerical solution gives the density."
    )
    claim = "$G$ at the physical root is the transform of the numerical solution"
    check = proofs.numeric(claim, context.report, ["Cauchy transform"])
    return Step("Density", why, _general(context), check, remarks=(remark,))


def _listed(names: list[Symbol]) -> str:
    """The letters of some names, as in "$A_i$, $P$ and $Q$"."""
    letters = ("A_i" if n.name[0] == "A" else n.name.replace("prime", "") for n in names)
    return listed(f"${inline(Symbol(letter))}$" for letter in dict.fromkeys(letters))


def density(context: Context) -> Step:
    why = (
        f"The Cauchy transform is {context.words.transform}. The continuous part of the spectrum "
        r"has the density $-\mathrm{Im}\,G/\pi$ just above the real axis."
    )
    if context.closed is None:
        return _without_closed_form(context, why)
    (formulas, printed), remarks = _density_formulas(context), []
    if context.m > 1:
        known = _coefficients(context)
        remarks.append(
            f"Here {_listed(list(known))} are those of the choice of root, at $z = x$. In a band "
            "the cubic in $t$ has one real root, and the physical root has "
            f"${context.words.in_a_band}$."
        )
    elif not context.has_band:
        remarks.append("There is no band, so all of the mass is in atoms.")
    claim = "the formula equals the density at the physical root, at points in the bands and gaps"
    check = proofs.numeric(claim, context.report, ["closed-form density", "Cauchy transform"])
    step = Step("Density", why, tuple(formulas), check, (), tuple(remarks), tuple(printed))
    if too_long(printed, context.m + 1):
        step = without_radicals(step, _general(context), context.m + 1)
    return on_intervals(step, context.cases, context.names, context.assumed)
