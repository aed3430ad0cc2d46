"""SymPy functions of the poles and weights of a measure: their digits, and how they print."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import ClassVar

import mpmath
import numpy as np
import sympy
from flint import arb
from sympy import Expr, S
from sympy.printing.printer import Printer

from analytic.core import balls, exact, sympy_private
from analytic.core.aliases import Points, Values
from analytic.core.caching import cached_property
from analytic.core.lock import PRECISION_LOCK
from analytic.core.precision import DOUBLE_DIGITS, GUARD_BITS, STEP_BITS, precisions, rounded_up
from analytic.errors import InvalidInput, NotConverged, shown
from analytic.symbolic.equation import Weights, inverse_function
from analytic.symbolic.functions.taylor import SINGULAR, Smooth
from analytic.typesetting.definitions import Glossary

#: With more poles than this, a sum over them is not written out unless `doit` asks for it.
MOST_WRITTEN = 5
#: With more than this, `str` gives their number in place of the poles.
MOST_PRINTED = 6
#: `evalf` gives this many digits beyond mpmath's precision, so that rounding to it comes last.
GUARD_DIGITS = 3


class OfPoles(Smooth, sympy.Function):
    """A function of `own` arguments, and then of poles and weights k_1, q_1, k_2, q_2, ...

    `evalf` works to any digits in ball arithmetic, without eliminating anything.
    """

    own: ClassVar[int] = 0
    #: Its LaTeX, with %s for each own argument that shows.
    notation: ClassVar[str]
    #: The error is relative to the size of the value plus this, for one that passes through 0.
    floor: ClassVar[int] = 0
    #: With every pole times s, the function is this power of s times itself, if there is one.
    homogeneity: ClassVar[Expr | None] = None
    true_of = "the approximation"

    @classmethod
    def of(cls, q: Weights, *own: Expr) -> Expr:
        """The function for these poles and weights."""
        return cls(*own, *(value for pair in q.items() for value in pair))

    @classmethod
    def _pairs(cls, arguments: Sequence[Expr]) -> list[tuple[Expr, Expr]]:
        return list(zip(arguments[cls.own :: 2], arguments[cls.own + 1 :: 2], strict=True))

    @classmethod
    def _weights(cls, arguments: Sequence[Expr]) -> dict[Expr, Expr]:
        """Degrees that a substitution has merged or emptied are tidied."""
        q: dict[Expr, Expr] = {}
        for k, share in cls._pairs(arguments):
            if not share.is_zero:
                pole = S.Zero if k.is_zero else k
                q[pole] = q.get(pole, 0) + share
        if any(share.is_number and share.is_negative for share in q.values()):
            raise InvalidInput(
                "these values make a share negative", "give ones that the model takes"
            )
        return q

    @cached_property
    def _q(self) -> Weights:
        return self._weights(self.args)

    def _critical_point(self) -> Expr:
        """The u at the edge, which is NaN where the edge may jump."""
        raise NotImplementedError

    def _require_smooth(self, variable: Expr) -> None:
        if self._critical_point().subs(variable, 0).has(*SINGULAR):
            self._refuse(
                "the edge may jump or branch there, as it does where a rare degree and its band "
                "vanish"
            )

    def _own_rescaled(self, scale: Expr) -> Sequence[Expr]:
        """The own arguments that go with poles divided by this."""
        return self.args[: self.own]

    def _rescaled(self, variable: Expr, cdir: int) -> tuple[Expr, Smooth]:
        """W(s u) for the poles s k is s W(u), so poles that grow as a power can be kept finite."""
        pairs, scale, factor = self._pairs(self.args), S.One, S.One
        if self.homogeneity is not None:
            try:
                power = min(k.leadterm(variable)[1] for k, _ in pairs)
            except (ValueError, TypeError, sympy.PoleError):
                self._refuse("a degree does not behave as a known power there")
            scale = (-variable if cdir == -1 else variable) ** power
            factor = scale**self.homogeneity
        given = *self._own_rescaled(scale), *(v for k, share in pairs for v in (k / scale, share))
        tidied = (sympy.cancel(a) if a.has(variable) else a for a in given)
        return factor, self.func(*tidied, evaluate=False)

    def _inverse_in(self, let: Glossary) -> Callable[..., Expr]:
        """W of Eq. (37), as a function that a display defines."""
        u = let.variable("u")
        return let.function("W", u, inverse_function(self._q, u))

    def _enclosed(self, bits: int) -> arb:
        """A ball that holds the value, with any root in it found to `bits` bits."""
        raise NotImplementedError

    @lru_cache(maxsize=256)  # noqa: B019
    def _digits(self, wanted: int) -> arb:
        """A ball whose radius is below the `wanted` bits by half the guard bits.

        The bits beyond those are split evenly: half narrow the bracket of a root, and the other
        half keep rounding from hiding the signs at its ends.
        """
        for bits in precisions(wanted + STEP_BITS):
            with balls.working(bits):
                value = self._enclosed((wanted + bits) // 2)
                if value.rad() * 2 ** (wanted + GUARD_BITS // 2) <= abs(value.mid()) + self.floor:
                    return value
        raise NotConverged(
            f"{shown(self)} did not settle with {bits} bits",
            "move its arguments, or use the model's numeric methods with digits",
        )

    def _eval_evalf(self, prec: int) -> Expr | None:
        if not self.is_number:
            return None
        return sympy_private.from_mpmath(self._digits(rounded_up(prec)).mid(), prec)

    @classmethod
    def _number(cls, *arguments: Expr) -> Expr:
        """The function as `lambdify` evaluates it."""
        return cls(*arguments)

    @classmethod
    def _imp_(cls, *arguments: Points) -> Values:
        return lambdified(cls._number, arguments)

    @cached_property
    def is_number(self) -> bool:
        """SymPy asks for it at every step, and there may be thousands of arguments."""
        return all(argument.is_number for argument in self.args)

    def _sympystr(self, printer: Printer) -> str:
        parts = list(map(printer._print, self.args[: self.own + 2 * MOST_PRINTED]))
        if len(parts) < len(self.args):
            parts[self.own :] = [f"<{len(self._pairs(self.args))} excess degrees>"]
        return f"{type(self).__name__}({', '.join(parts)})"

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        return typeset(self.notation, self.args, printer, exp)


def typeset(notation: str, arguments: Sequence[Expr], printer: Printer, exp: str | None) -> str:
    """A function in LaTeX, perhaps to a power."""
    text = notation % tuple(map(printer._print, arguments[: notation.count("%s")]))
    return text if exp is None else rf"\left({text}\right)^{{{exp}}}"


#: The functions that the code of `lambdify` calls by their place here.
_COMPILED: list[sympy.Lambda] = []


def as_code(value: Expr, printer: Printer) -> str:
    """The code under `lambdify` of a value that holds a model, which no code can spell.

    The first argument tells whether mpmath's precision is wanted, as whole numbers would not.
    """
    symbols = sorted(value.free_symbols, key=str)
    function = sympy_private.unevaluated(sympy.Lambda, sympy.Tuple(*symbols), value)
    if function not in _COMPILED:
        _COMPILED.append(function)
    name = sympy_private.imported(printer, f"{__name__}.compiled_value")
    given = printer.stringify([sympy.Float(1), *symbols], ", ")
    return f"{name}({_COMPILED.index(function)}, {given})"


def compiled_value(place: int, *arguments: Points) -> Values:
    """What the code of `as_code` calls."""
    return lambdified(lambda _, *given: _COMPILED[place](*given), arguments)


def lambdified(function: Callable[..., Expr], arguments: Sequence[Points]) -> Values:
    """A value under `lambdify`, in mpmath's numbers or in floats. Where there is none it is NaN."""

    def value(digits: int, *given: float | mpmath.mpf) -> Expr:
        try:
            found = function(*(exact.real(number, "a parameter") for number in given)).evalf(digits)
        except InvalidInput:
            return S.NaN
        return found if found.is_extended_real else S.NaN

    with PRECISION_LOCK:
        if any(hasattr(number, "_mpf_") for number in arguments):
            return +sympy_private.to_mpmath(
                value(mpmath.mp.dps + GUARD_DIGITS, *arguments), mpmath.mp.prec
            )
        arrays = np.broadcast_arrays(*(np.asarray(number, float) for number in arguments))
        rows = np.stack(arrays, axis=-1).reshape(-1, len(arrays)).tolist()
        return np.reshape([float(value(DOUBLE_DIGITS, *row)) for row in rows], arrays[0].shape)[()]
