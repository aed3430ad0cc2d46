"""Split a line of LaTeX mathematics into the atoms that TeX sets side by side."""

import re
from collections.abc import Callable, Set
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

#: What the printer puts between factors. It is a space to TeX, and tells a product from f (x).
TIMES = "\t"

SIGNS = frozenset(["+", "-", r"\pm", r"\mp", r"\cup", r"\cap", r"\setminus"])
PRODUCTS = frozenset([TIMES, r"\cdot", r"\times", r"\otimes", r"\circ"])
CONNECTIVES = frozenset([r"\wedge", r"\vee", r"\oplus", r"\Rightarrow", r"\Leftrightarrow"])
RELATIONS = frozenset(
    [
        r"=",
        r"<",
        r">",
        r":",
        r"\le",
        r"\ge",
        r"\leq",
        r"\geq",
        r"\neq",
        r"\approx",
        r"\sim",
        r"\propto",
        r"\to",
        r"\rightarrow",
        r"\mapsto",
        r"\in",
        r"\mid",
    ]
)
COMMAS = frozenset(",;")
_OPERATORS = SIGNS | PRODUCTS | CONNECTIVES | RELATIONS | COMMAS
FRACTIONS = frozenset([r"\frac", r"\dfrac", r"\tfrac", r"\binom"])
#: Commands whose argument is letters, not a formula.
TEXT_COMMANDS = frozenset(
    [
        r"\text",
        r"\textbf",
        r"\texttt",
        r"\operatorname",
        r"\mathrm",
        r"\mathit",
        r"\mathbf",
        r"\mathtt",
        r"\mathsf",
        r"\mathcal",
        r"\mathbb",
        r"\mathfrak",
    ]
)

_DELIMITER = r"(?![A-Za-z]) *(?:\\[A-Za-z]+|\\.|.)"
_DELIMITED = rf"\\(?:left|right|middle|[bB]igg?[lr]?){_DELIMITER}"
_TOKEN = re.compile(
    rf"{_DELIMITED}|\\(?:begin|end)\{{\w+\}}|\\\\(?:\[\w+\])?|\\[A-Za-z]+|\\.|\d+(?:\.\d+)?|[^ \n]"
)
_NESTING = re.compile(
    rf"(\{{|\\begin\{{\w+\}}|\\left{_DELIMITER})|(\}}|\\end\{{\w+\}}|\\right{_DELIMITER})|\\."
)
_SCRIPT = re.compile(r" *(?:\\(?:no)?limits *)?[_^]")

Span = tuple[int, int]


class Atom(NamedTuple):
    """`head` is its first token. The spans are of its arguments and scripts, without braces."""

    head: str
    start: int
    scripts_start: int
    stop: int
    arguments: tuple[Span, ...]
    scripts: tuple[Span, ...]

    @property
    def is_bracket(self) -> bool:
        return self.head.startswith(r"\left") and bool(self.arguments)

    @property
    def is_environment(self) -> bool:
        return self.head.startswith(r"\begin{")

    @property
    def is_number(self) -> bool:
        return self.head[0].isdigit()


def _closing(latex: str, start: int) -> Span:
    """Where the token lies that closes what was opened just before `start`."""
    depth = 1
    for match in _NESTING.finditer(latex, start):
        depth += (match.lastindex == 1) - (match.lastindex == 2)
        if not depth:
            return match.span()
    return len(latex), len(latex)


def _argument(latex: str, start: int) -> tuple[Span, int]:
    """The next group or token, and the place after it."""
    if not (token := _TOKEN.search(latex, start)):
        return (start, start), start
    if token[0] != "{":
        return token.span(), token.end()
    stop, after = _closing(latex, token.end())
    return (token.end(), stop), after


@lru_cache(maxsize=4096)
def atoms(latex: str) -> tuple[Atom, ...]:
    r"""The outermost atoms.

    >>> [atom.head for atom in atoms(r"\frac{a + b}{2} - 12 \left(x + 1\right)^{2}")]
    ['\\frac', '-', '12', '\\left(']
    """
    found, place = [], 0
    while token := _TOKEN.search(latex, place):
        head, place, arguments, scripts = token[0], token.end(), [], []
        if head in "^_":
            head, place = "{", token.start()
        elif (opening := _NESTING.fullmatch(head)) and opening.lastindex == 1:
            if head == r"\begin{array}":
                place = _argument(latex, place)[1]
            stop, after = _closing(latex, place)
            arguments, place = [(place, stop)], after
        elif head in FRACTIONS or head in TEXT_COMMANDS or head == r"\sqrt":
            if head == r"\sqrt" and latex.startswith("[", place) and "]" in latex[place:]:
                arguments.append((place + 1, latex.index("]", place)))
                place = arguments[0][1] + 1
            for _ in range(1 + (head in FRACTIONS)):
                span, place = _argument(latex, place)
                arguments.append(span)
        scripts_start = place
        while script := _SCRIPT.match(latex, place):
            span, place = _argument(latex, script.end())
            scripts.append(span)
        found.append(
            Atom(head, token.start(), scripts_start, place, tuple(arguments), tuple(scripts))
        )
    return tuple(found)


def split_where(latex: str, breaks: Callable[[Atom, Atom], bool]) -> list[str]:
    """The line in pieces, which end between any two neighbours of which `breaks` holds."""
    places = [after.start for before, after in pairwise(atoms(latex)) if breaks(before, after)]
    return [latex[a:b].strip(" ") for a, b in pairwise([0, *places, len(latex)])]


def split_at(latex: str, operators: Set[str]) -> list[str]:
    """The line in pieces, which end before each of these operators, or after it if it is a comma.

    A sign that follows a relation or another sign belongs to what comes after it.

    >>> split_at("- a + b = - c", SIGNS), split_at("a, b", COMMAS)
    (['- a', '+ b = - c'], ['a,', 'b'])
    """

    def breaks(before: Atom, after: Atom) -> bool:
        if operators == COMMAS:
            return before.head in COMMAS
        return after.head in operators and not (
            (after.head in SIGNS or after.head == TIMES) and before.head in _OPERATORS
        )

    return split_where(latex, breaks)


def cells(body: str) -> list[list[str]]:
    r"""The rows of entries in the body of a matrix or of cases.

    >>> cells(r"a & \frac{1}{2} \\ c & d")
    [['a', '\\frac{1}{2}'], ['c', 'd']]
    """
    rows, start = [list[str]()], 0
    for atom in atoms(body):
        if atom.head == "&" or atom.head.startswith("\\\\"):
            rows[-1].append(body[start : atom.start].strip())
            rows += [[]] if atom.head != "&" else []
            start = atom.stop
    rows[-1].append(body[start:].strip())
    return rows
