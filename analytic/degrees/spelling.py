"""Read the one-line spelling of a distribution. The text never reaches an evaluator."""

import re
from collections.abc import Iterable
from inspect import signature

import sympy

from analytic import limits
from analytic.core import exact
from analytic.degrees.families import FAMILIES, Family
from analytic.errors import InvalidInput, shown

_EXAMPLES = (
    "write it like 3, or 2,3,4, or 5:1/2,10:1/2, or poisson(5), and list any letter as a symbol "
    "(--symbols)"
)
_CALL = re.compile(r"([A-Za-z][A-Za-z_-]*)\s*\((.*)\)", re.DOTALL)
_NAME = re.compile(r"[^\W\d_]\w{0,19}")

Pairs = list[tuple[sympy.Expr, sympy.Expr]]
Names = dict[str, sympy.Symbol]


def _value(text: str, what: str, names: Names) -> sympy.Expr:
    """A number, or a sum of numbers and declared names such as 1-p."""
    if not names.keys() & set(_NAME.findall(text)):
        return exact.rational(text.strip(), what)
    terms = re.split(r"([+-])", "+" + text.strip().removeprefix("+"))
    total = sympy.S.Zero
    for sign, term in zip(terms[1::2], map(str.strip, terms[2::2]), strict=True):
        value = names[term] if term in names else exact.rational(term, what)
        total += value if sign == "+" else -value
    return total


def _call(name: str, arguments: list[str], names: Names) -> Family | Pairs:
    key = name.lower().replace("-", "_").replace("powerlaw", "power_law")
    if key == "regular" and len(arguments) == 1:
        return [(_value(arguments[0], "the degree", names), sympy.S.One)]
    if key not in FAMILIES:
        known = ", ".join(["regular(c)", *FAMILIES])
        raise InvalidInput(f"{shown(name)} is not a known distribution", f"choose from {known}")
    family = FAMILIES[key]
    positional, keywords = [], dict[str, sympy.Expr]()
    form = signature(family)
    try:
        for argument in arguments:
            keyword, equals, text = argument.rpartition("=")
            value = _value(text, f"{key}'s parameter", names)
            if keyword.strip() in keywords or (keywords and not equals):
                raise TypeError
            if equals:
                keywords[keyword.strip()] = value
            else:
                positional.append(value)
        form.bind(*positional, **keywords)
    except TypeError:
        usage = f"{key}({', '.join(form.parameters)})"
        raise InvalidInput(
            f"{key} cannot take {shown(','.join(arguments))}", f"write {usage}"
        ) from None
    return family(*positional, **keywords)


def parse(text: str, symbols: Iterable[str | sympy.Symbol] = ()) -> Family | Pairs:
    """Return the family, or the (degree, weight) pairs, that a spelling stands for.

    Letters are parameters only if `symbols` declares them, so a slip of the finger is an error.

    >>> parse("5:1/2, 10:0.5"), parse("a:p,b:1-p", "abp")
    ([(5, 1/2), (10, 1/2)], [(a, p), (b, 1 - p)])
    """
    names = {}
    for symbol in symbols:
        if not (_NAME.fullmatch(str(symbol)) and str(symbol)[0].isalpha()):
            raise InvalidInput(f"{shown(symbol)} cannot name a parameter", "use letters, like p")
        names[str(symbol)] = sympy.Symbol(symbol) if isinstance(symbol, str) else symbol
    limits.require_at_most(text.count(",") + 1, limits.DISTINCT_DEGREES, "the number of degrees")
    if call := _CALL.fullmatch(text.strip()):
        return _call(call[1], call[2].split(","), names)
    items = [item.split(":") for item in text.split(",")]
    try:
        if {len(item) for item in items} == {1}:
            return [(_value(item[0], "the degree", names), sympy.S.One) for item in items]
        if {len(item) for item in items} != {2}:
            raise InvalidInput("every degree needs one weight, or none does")
        pairs = [(_value(k, "the degree", names), _value(p, "the weight", names)) for k, p in items]
        if len(dict(pairs)) < len(pairs):
            raise InvalidInput("a degree is given two weights")
    except InvalidInput as error:
        raise InvalidInput(f"cannot read {shown(text)}: {error.cause}", _EXAMPLES) from None
    return pairs
