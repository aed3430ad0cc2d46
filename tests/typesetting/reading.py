"""Read our LaTeX back as a reader would, with no help from the code that wrote it."""

import re

import mpmath

TOKEN = re.compile(r"\\[lr]bar|\\(?:begin|end)\{\w+\}|\\\\|\\[A-Za-z]+|\d+(?:\.\d+)?|\S")
NOISE = re.compile(
    r"\\(?:left|right|bigg?[lr])(?=[()\[\]])|\\displaystyle|\\operatorname|\\quad|\\notag"
    r"|\\label\{.*?\}|(?<=\\begin\{array\})\{c+\}|\\times|\\cdot\b"
)
CLOSING = {"{": "}", "(": ")", "[": "]", r"\lbar": r"\rbar"}
ENDS = {*CLOSING.values(), "&", "\\\\", r"\end{matrix}", r"\end{array}"}
FUNCTIONS = {r"\sign": mpmath.sign, r"\sin": mpmath.sin, r"\cos": mpmath.cos, r"\log": mpmath.log}


class Reader:
    """Evaluates one side of an equation, given the values of its names."""

    def __init__(self, text, values):
        text = re.sub(r"\\(?:left|bigg?l)\|", r"\\lbar ", NOISE.sub(" ", text))
        text = re.sub(r"\\(?:right|bigg?r)\|", r"\\rbar ", text).replace("{sign}", r"\sign")
        self.tokens, self.values = TOKEN.findall(text), values

    def peek(self):
        return self.tokens[0] if self.tokens else "}"

    def total(self):
        terms = []
        while self.peek() not in ENDS:
            product = {"+": 1, "-": -1}[self.tokens.pop(0)] if self.peek() in "+-" else 1
            while self.peek() not in ("+", "-", *ENDS):
                product = product * self.power()
            terms.append(product)
        return sum(terms[1:], terms[0])

    def power(self):
        function = FUNCTIONS[self.tokens.pop(0)] if self.peek() in FUNCTIONS else None
        base, exponent = None if function else self.atom(), 1
        if self.peek() == "^":
            self.tokens.pop(0)
            exponent = self.atom()
        base = function(self.atom()) if function else base
        return base if exponent == 1 else base**exponent

    def matrix(self):
        """An entry may be a block of columns."""
        rows = [[self.total()]]
        while not (mark := self.tokens.pop(0)).startswith(r"\end"):
            rows += [[]] if mark != "&" else []
            rows[-1].append(self.total())
        if isinstance(rows[0][0], mpmath.matrix):
            rows = [sum(parts, []) for parts in zip(*(b.tolist() for b in rows[0]), strict=True)]
        return mpmath.matrix(rows)

    def atom(self):
        token = self.tokens.pop(0)
        if token in CLOSING:
            value = self.total()
            assert self.tokens.pop(0) == CLOSING[token]
            return abs(value) if token == r"\lbar" else value
        if token.startswith(r"\begin"):
            return self.matrix()
        if token == r"\frac":
            return self.atom() / self.atom()
        if token == r"\sqrt":
            order = int(self.atom()) if self.peek() == "[" else 2
            return mpmath.root(self.atom(), order)
        if self.peek() == "_":
            token += "".join(self.tokens.pop(0) for _ in range(4))
        if token[0].isdigit():
            return mpmath.mpf(token)
        return {"i": 1j, "e": mpmath.e, r"\pi": mpmath.pi, **self.values}[token]


def evaluate(text, values):
    """The value of a right side. Of several cases, the first is taken."""
    if r"\begin{cases}" in text:
        text = re.split(r"&? *(?:\\quad )*\\text\{if", text)[0].replace(r"\begin{cases}", "")
        text = text.replace("\\\\", " ").replace("{}", "")
    if text.startswith(r"\text{a root"):
        return mpmath.mpf(re.search(r"\\approx (\S+)", text)[1])
    reader = Reader(re.split(r"\\approx|=", text)[0], values)
    value = reader.total()
    assert not reader.tokens
    return value


def equations(latex):
    """(left, right) for each equation of the displays. A bare expression has no left side."""
    body = "\n".join(re.findall(r"\\begin\{align\*?\}\n(.*?)\n\\end\{align\*?\}", latex, re.S))
    body = re.sub(r"( \\displaybreak\[0\])? \\\\\*?$", "", body, flags=re.M)
    parts = re.split(r"^([^&\n]+) &= ", body, flags=re.M)
    pairs = zip(["", *parts[1::2]], parts[::2], strict=True)
    return [(left, re.sub(r"^&", " ", right, flags=re.M)) for left, right in pairs if right]


def work_through(latex, values):
    """The value of every formula. A name may be defined below its first use."""
    waiting, values = dict(equations(latex)), dict(values)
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


def section(document, title):
    """A step of a fragment, where a comment gives its title."""
    return document.split(f"\n% {title}\n")[1].split("\n% ")[0]
