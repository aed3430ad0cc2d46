"""Estimate how wide TeX will set a formula, in points at 10 pt, erring on the wide side."""

import re
from collections.abc import Iterator

_TOKEN = re.compile(r"\\(?:begin|end)\{\w+\}|\\[A-Za-z]+|\\.|\S")
_WIDTHS = {
    **dict.fromkeys("0123456789/", 5.0),
    **dict.fromkeys(["+", "-", r"\times", r"\pm"], 12.3),
    **dict.fromkeys(["=", "<", ">", r"\geq", r"\leq", r"\approx", r"\ldots", r"\cdots"], 14.0),
    **dict.fromkeys(
        [".", ",", "|", r"\,", r"\langle", r"\rangle", "(", ")", r"\left", r"\right"], 4.0
    ),
    **dict.fromkeys([r"\sqrt", r"\quad", r"\infty", "W", "m", "K", "M"], 10.5),
    **dict.fromkeys([r"\sum", r"\int", r"\log", r"\exp", r"\sin", r"\cos", r"\max", r"\min"], 19.0),
    **dict.fromkeys([r"\text", r"\operatorname", r"\mathrm", r"\limits"], 0.0),
}


def _item(token: str, tokens: Iterator[str]) -> float:
    if token == "{":
        return _group(tokens)
    if token == r"\frac":
        return 2.4 + max(_item(next(tokens), tokens), _item(next(tokens), tokens))
    if token in "^_":
        return 0.5 + 0.8 * _item(next(tokens), tokens)
    return _WIDTHS.get(token, 8.3 if token.isupper() else 6.0)


def _group(tokens: Iterator[str]) -> float:
    total = 0.0
    while (token := next(tokens, "}")) != "}":
        total += _item(token, tokens)
    return total


def width(latex: str) -> float:
    r"""The width of one line of mathematics.

    >>> width(r"\frac{1}{100} + 2")
    34.7
    """
    return _group(iter(_TOKEN.findall(latex)))
