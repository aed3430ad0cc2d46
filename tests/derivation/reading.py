"""Read our LaTeX back as a reader would, with no help from the code that wrote it."""

import re

import mpmath

TOKEN = re.compile(r"\\(?:left|right)\||\\[A-Za-z]+|\d+|\S")
NOISE = re.compile(
    r"\\(?:left|right|biggl|biggr)(?=[()])|\\displaystyle|\\operatorname|&\\quad|\\\\(?!\[)"
)
CLOSING = {"{": "}", "(": ")", r"\left|": r"\right|"}


class Reader:
    """Evaluates one line of mathematics, given the values of its names."""

    def __init__(self, text, values):
        self.tokens = TOKEN.findall(NOISE.sub(" ", text).replace("{sign}", r"\sign"))
        self.values = values

    def peek(self):
        return self.tokens[0] if self.tokens else "}"

    def total(self):
        result = 0
        while self.peek() not in CLOSING.values():
            product = {"+": 1, "-": -1}[self.tokens.pop(0)] if self.peek() in "+-" else 1
            while self.peek() not in ("+", "-", *CLOSING.values()):
                product *= self.power()
            result += product
        return result

    def power(self):
        base = self.atom()
        if self.peek() != "^":
            return base
        self.tokens.pop(0)
        return base ** self.atom()

    def atom(self):
        token = self.tokens.pop(0)
        if token in CLOSING:
            value = self.total()
            assert self.tokens.pop(0) == CLOSING[token]
            return abs(value) if token == r"\left|" else value
        if token == r"\frac":
            return self.atom() / self.atom()
        if token == r"\sqrt":
            order = int([self.tokens.pop(0) for _ in range(3)][1]) if self.peek() == "[" else 2
            return mpmath.root(self.atom(), order)
        if token in (r"\sign", r"\times"):
            return mpmath.sign(self.atom()) if token == r"\sign" else 1
        if self.peek() == "_":
            token += "".join(self.tokens.pop(0) for _ in range(4))
        return (
            mpmath.mpf(token)
            if token.isdigit()
            else {"i": 1j, r"\pi": mpmath.pi, **self.values}[token]
        )


def evaluate(text, values):
    """The value of a right side. Of several cases, the first is taken."""
    text = re.split(r"& \\text\{if|&?\\quad \\text\{if|\\approx|=", text)[0]
    reader = Reader(text.replace(r"\begin{cases}", ""), values)
    value = reader.total()
    assert not reader.tokens
    return value


def work_through(document, title, values):
    """The value of every formula in one section. A name may be defined below its first use."""
    section = document.split(rf"\subsection*{{{title}}}")[1].split(r"\subsection")[0]
    body = "\n".join(re.findall(r"\\begin\{align\*\}\n(.*?)\n\\end\{align\*\}", section, re.S))
    parts = re.split(r"^([^&\n]+) &= ", body, flags=re.M)
    waiting, values = dict(zip(parts[1::2], parts[2::2], strict=True)), dict(values)
    while waiting:
        before = len(waiting)
        for name, text in list(waiting.items()):
            try:
                values[name] = evaluate(text, values)
            except KeyError:
                continue
            del waiting[name]
        assert len(waiting) < before, waiting
    return values
