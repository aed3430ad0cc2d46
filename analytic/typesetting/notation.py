"""The paper's notation as SymPy symbols, and the plain-text form of a little inline LaTeX."""

import re

import sympy
from sympy.printing.printer import Printer

_PLAIN = {
    r"\langle ": "<",
    r" \rangle": ">",
    r"\ge": ">=",
    r"\le": "<=",
    r"\pm ": "+-",
    r"\infty": "oo",
    r"\,": " ",
    r"\mapsto": "->",
    r"\cdot": "...",
    r" \times 10^": "e",
    "^{*}": "*",
    "^*": "*",
}


def plain(text: str) -> str:
    r"""Our own sentences and labels, without their LaTeX.

    >>> plain(r"$\mathrm{Im}(z h) < 0$ and $\langle k^{2} \rangle$")
    'Im(z h) < 0 and <k^2>'
    """
    for old, new in _PLAIN.items():
        text = text.replace(old, new)
    text = re.sub(r"\\sqrt\{([^{}]*)\}", r"sqrt(\1)", text)
    text = re.sub(r"([_^])\{([jk]'? ?[+-] ?1)\}", r"\1(\2)", text)
    return " ".join(re.sub(r"\\(?:mathrm|mathtt|text)|[\\${}]", "", text).split())


class Label(sympy.Symbol):
    """A symbol whose name is its LaTeX."""

    def _latex(self, printer: Printer) -> str:
        return str(self.name)

    def _sympystr(self, printer: Printer) -> str:
        return plain(self.name)


def average(order: int) -> Label:
    """The mean of k**order over the excess distribution."""
    return Label(r"\langle k \rangle" if order == 1 else rf"\langle k^{{{order}}} \rangle")


TOP_EDGE, LOWEST_EDGE = Label("z^{*}"), Label("z_{*}")
LEADING = Label(r"\lambda_{1}")
LEAST_DEGREE = Label(r"k_{\min}")

p, q = sympy.IndexedBase("p"), sympy.IndexedBase("q")
rho, G, W, E, mu_p = map(sympy.Function, ["rho", "G", "W", "E", "mu_p"])
