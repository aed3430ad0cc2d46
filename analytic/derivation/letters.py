"""Keep each letter of a derivation to one meaning, whatever the parameters are called."""

import re
from collections.abc import Iterable
from dataclasses import replace

import sympy
from sympy import Expr
from sympy.core.function import AppliedUndef

from analytic.typesetting.latex_printing import Latex
from analytic.typesetting.notation import Label
from analytic.typesetting.records import Formula, Step

#: What the sentences and labels use bare. A letter that always has a subscript, as p_k has, is
#: told apart from a parameter by that.
_LETTERS = "c d g j k s t v C E G K L M N P Q R S T U W Y".split()  # noqa: SIM905
_GREEK = "alpha beta rho theta lambda Delta".split()  # noqa: SIM905
_MATHEMATICS = re.compile(r"\$[^$]*\$")
#: After these, a subscript c stands for "critical", and is no quantity.
_CRITICAL = r"\theta_", r"\theta_{", "d_", "d_{"


class Letters:
    """Gives a prime to each of our letters that is also a parameter, as `Names` does.

    >>> Letters(["k"]).in_prose(r"With $q_k$, a mean of $k$")
    "With $q_{k'}$, a mean of $k'$"
    """

    def __init__(self, parameters: Iterable[str]) -> None:
        taken = {Latex().name(name).removeprefix("\\") for name in parameters}  # θ is theta.
        self.new = {name: f"{name}'" for name in _LETTERS if name in taken}
        self.new |= {f"\\{name}": f"\\{name}'" for name in _GREEK if name in taken}
        if "W" in taken:  # W' is its derivative.
            self.new["W"] = next((name for name in "ZXJHF" if name not in taken), r"\Omega")

    def in_mathematics(self, latex: str) -> str:
        def renamed(match: re.Match[str]) -> str:
            mark, name = match[1] or "", match[2]
            critical = name == "c" and latex[: match.start(2)].endswith(_CRITICAL)
            if name not in self.new or critical:
                return match[0]
            return f"{mark}{{{self.new[name]}}}" if mark else self.new[name]

        return re.sub(r"\\(?:text|math\w+)\{[^{}]*\}|([_^])?(\\?[A-Za-z]+)", renamed, latex)

    def in_prose(self, text: str) -> str:
        return _MATHEMATICS.sub(lambda match: self.in_mathematics(match[0]), text)

    def _in_expression(self, value: Expr) -> Expr:
        """Labels and undefined functions are always ours. Other symbols come from `Names`."""
        value = value.xreplace({a: Label(self.in_mathematics(a.name)) for a in value.atoms(Label)})
        for call in value.atoms(AppliedUndef):
            if new := self.new.get(call.name) or self.new.get(f"\\{call.name}"):
                name = new.removeprefix("\\").replace("'", "prime")
                value = value.xreplace({call: sympy.Function(name)(*call.args)})
        return value

    def _in_formula(self, formula: Formula) -> Formula:
        left, right = map(self._in_expression, (formula.left, formula.right))
        return replace(formula, left=left, right=right, words=self.in_mathematics(formula.words))

    def in_step(self, step: Step) -> Step:
        if not self.new:
            return step
        return replace(
            step,
            why=self.in_prose(step.why),
            formulas=tuple(map(self._in_formula, step.formulas)),
            printed=tuple(map(self._in_formula, step.printed)),
            check=replace(step.check, claim=self.in_prose(step.check.claim)),
            remarks=tuple(map(self.in_prose, step.remarks)),
        )
