"""Lower bounds on the symbols of a model, and the cases of a formula that they exclude."""

from collections.abc import Iterable, Set
from dataclasses import replace

import sympy
from sympy import Basic, Expr, Rel, S, Symbol

from analytic.core import exact
from analytic.core.substitution import as_cases, substituted
from analytic.derivation.wording import inline, listed
from analytic.errors import InvalidInput, shown
from analytic.typesetting.records import Formula, Step

_SIGNS = {">=": r"\ge", ">": ">"}


def _lower_bound(given: object, symbols: Set[Symbol]) -> Rel:
    """As `symbol >= number` or `symbol > number`. A symbol is known by its name, as in `subs`."""
    bound = given.canonical if isinstance(given, Rel) else None
    if bound is None or not (bound.rel_op in _SIGNS and bound.lhs.is_Symbol and bound.rhs.is_real):
        raise InvalidInput(
            f"the assumption {shown(given)} is no lower bound on a symbol",
            "give relations such as a >= 2 or a > 1",
        )
    known = {symbol.name: symbol for symbol in symbols}
    if bound.lhs.name not in known:
        remedy = f"bound one of {sorted(known)}" if known else "it has none, so assume nothing"
        raise InvalidInput(f"the model has no symbol {shown(bound.lhs.name)}", remedy)
    if not bound.rhs.is_number:
        raise InvalidInput(f"the bound in {shown(given)} is no number", "give one, as in a >= 2")
    least = exact.expression(bound.rhs, "the bound")
    return Rel(known[bound.lhs.name], least, bound.rel_op, evaluate=False)


class Assumptions:
    """A sign is decided by writing each symbol as its bound plus something that is not negative.

    >>> from sympy.abc import a, b
    >>> Assumptions([a >= 2, b >= 2], {a, b})(sympy.Piecewise((1, a + b > a * b), (0, True)))
    0
    """

    def __init__(self, given: Iterable[Rel] | Rel, symbols: Set[Symbol]) -> None:
        several = isinstance(given, Iterable) and not isinstance(given, str)
        # SymPy turns a bound into `true` if the symbol's own assumptions imply it.
        items = [item for item in (given if several else [given]) if item is not S.true]
        found = (_lower_bound(item, symbols) for item in items)
        weakest_first = sorted(found, key=lambda b: (b.lhs.name, b.rhs, b.rel_op == ">"))
        self.bounds = tuple({bound.lhs: bound for bound in weakest_first}.values())
        self._shift = {
            b.lhs: b.rhs + sympy.Dummy(nonnegative=True, zero=False if b.rel_op == ">" else None)
            for b in self.bounds
        }
        self._symbols = symbols

    def decided(self, test: Basic) -> Basic:
        """A condition with `true` or `false` for each relation in it that the bounds decide."""
        rule = {}
        for relation in test.atoms(Rel):
            if relation.free_symbols <= self._symbols and relation.has(*self._shift):
                difference = (relation.lhs - relation.rhs).xreplace(self._shift)
                for form in (sympy.expand(difference), sympy.factor(difference)):
                    if form.is_real and (truth := relation.func(form, 0)) in (S.true, S.false):
                        rule[relation] = truth
        return test.xreplace(rule)

    def __call__(self, value: Basic) -> Basic:
        """Without the cases that cannot arise, and the absolute values that are decided."""
        if not (self.bounds and value.has(sympy.Piecewise, sympy.Abs, sympy.Max, sympy.Min)):
            return value
        if value.is_Piecewise:
            kept = []
            for piece, test in value.args:
                if (test := self.decided(test)) is not S.false:
                    kept.append((self(piece), test))
                if test is S.true:
                    break
            if kept and kept[0][1] is S.true:
                return kept[0][0]
            return as_cases(value.func, kept) if kept else value
        for candidate, tests in _candidates(value):
            if all(self.decided(Rel(t, 0, ">=", evaluate=False)) is S.true for t in tests):
                return self(candidate)
        parts = {part: self(part) for part in value.args}
        return value if list(parts) == list(parts.values()) else substituted(value, parts)

    def _in_formula(self, formula: Formula) -> Formula:
        value = None if formula.value is None else self(formula.value)
        return replace(formula, right=self(formula.right), value=value)

    def in_steps(self, steps: Iterable[Step]) -> tuple[Step, ...]:
        """The steps in the cases that remain. The first says what is assumed."""
        first, *rest = (
            replace(
                step,
                formulas=tuple(map(self._in_formula, step.formulas)),
                printed=tuple(map(self._in_formula, step.printed)),
            )
            for step in steps
        )
        if self.bounds:
            said = (f"${inline(b.lhs)} {_SIGNS[b.rel_op]} {inline(b.rhs)}$" for b in self.bounds)
            first = replace(first, why=f"{first.why} Throughout, we assume {listed(said)}.")
        return first, *rest


def _candidates(value: Basic) -> list[tuple[Expr, list[Expr]]]:
    """What an absolute value, a maximum or a minimum may be, and what is then not negative."""
    if isinstance(value, sympy.Abs):
        return [(signed, [signed]) for signed in (value.args[0], -value.args[0])]
    if isinstance(value, sympy.Max | sympy.Min):
        sign = 1 if isinstance(value, sympy.Max) else -1
        return [(a, [sign * (a - b) for b in value.args if b != a]) for a in value.args]
    return []
