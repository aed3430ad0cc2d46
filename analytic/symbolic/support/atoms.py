"""The atoms of the approximation as exact numbers: the real poles of G on the physical branch."""

from collections.abc import Callable, Iterator

import sympy
from flint import arb, fmpq_mpoly, fmpq_poly
from sympy import Expr, S, sqrt

from analytic import limits
from analytic.core import balls, exact
from analytic.core.precision import precisions
from analytic.degrees.measure import Measure, Measures
from analytic.errors import InvalidInput, NotConverged
from analytic.symbolic.equation import Weights, is_rational, poles, tidy, weights
from analytic.symbolic.polynomials.elimination import PolynomialRing, RealRoot, real_roots
from analytic.symbols import x

Atom = tuple[Expr, Expr]

#: The bits to which roots are isolated at first, which tells all but an atom on an edge.
ROOT_BITS = 128
#: Atoms are put in order by this many digits of their positions: a wide margin, not derived.
SORTING_DIGITS = 60
#: An atom of the Laplacian solves a polynomial of as high a degree as there are poles. With
#: symbols, its roots are known to be real or not only up to a quadratic, by the discriminant.
MOST_SYMBOLIC_POLES = 2


def _where(value: Expr, *positive: Expr) -> Expr:
    """The value if some quantities are all above 0, and else 0."""
    return sympy.Piecewise((value, sympy.And(*(part > 0 for part in positive))), (0, True))


def _mean(measure: Measure, term: Callable[[Expr], Expr]) -> Expr:
    """The sum of weight * term(pole), for a term that vanishes at the degree 0 if that counts."""
    law = measure.degrees.law
    if law.finite:
        return tidy(sympy.Add(*(w * term(k) for k, w in weights(measure).items())))
    k = law.variable
    whole = sympy.cancel(
        (k / measure.degrees.mean() if measure.by_edge else 1) * term(measure.pole(k))
    )
    if not whole.is_polynomial(k):
        return measure.scale * law.mean_of(whole)
    parts = (c * measure.degrees.moment(n) for (n,), c in sympy.Poly(whole, k).terms())
    return tidy(measure.scale * sympy.Add(*parts))


def _inverse(q: Measure, u: Expr) -> Expr:
    """W(u), which is Eq. (37) at h = 1/u."""
    return _mean(q, lambda k: u**2 / (u - k))


def _inverse_slope(q: Measure, u: Expr) -> Expr:
    """W'(u)."""
    return _mean(q, lambda k: u * (u - 2 * k) / (u - k) ** 2)


def _poles_of_p_alone(measures: Measures) -> Weights:
    """The poles of mu_p above 0 that mu_q lacks. At one of its own, z is infinite."""
    q, p = measures.q, measures.p
    if p.degrees.is_finite and q.degrees.is_finite:
        taken = {sympy.expand(k) for k in weights(q)}
        return {k: w for k, w in poles(weights(p)).items() if sympy.expand(k) not in taken}
    if p.degrees.is_finite and all(k == q.top for k in weights(p)) and not q.linear:
        return weights(p)
    if q.covers(p):
        return {}
    k = p.degrees.law.variable
    steps = (0, 1) if p.degrees.law.discrete else (0,)
    if p.degrees == q.degrees and any(sympy.cancel(q.pole(k + n) - p.pole(k)) == 0 for n in steps):
        return {}
    raise InvalidInput(f"{p.degrees} may give atoms without end", "use degrees.truncate(kmax)")


def _even_atoms(measures: Measures) -> Iterator[Atom]:
    """The residues of Eq. (31).

    A pole of mu_p at u = k is physical if W'(k) > 0, and gives atoms at the square roots of W(k).
    """
    q, share = measures.q, 1 - measures.isolated_mass
    yield S.Zero, measures.isolated_mass
    if measures.p.degrees.is_finite:
        yield measures.centre, share * weights(measures.p).get(S.Zero, S.Zero)
    else:
        yield measures.centre, share * measures.p.at_origin()
    for at, weight in _poles_of_p_alone(measures).items():
        slope = _inverse_slope(q, at)
        if slope.is_positive is False:
            continue
        square = _inverse(q, at)
        mass = _where(tidy(share * at * weight * slope / (2 * square)), _sign_of(slope))
        yield from ((measures.centre + side * _square_root(square), mass) for side in (-1, 1))


def _square_root(square: Expr) -> Expr:
    """A square root of either sign, with the square factors in front."""
    powers = [part.as_base_exp() for part in sympy.Mul.make_args(square)]
    outside = sympy.Mul(*(base ** (n / 2) for base, n in powers if n.is_even))
    return outside * sqrt(square / outside**2)


def _sign_of(value: Expr) -> Expr:
    """A product with the sign of a factored quotient, that stays finite where two poles meet."""
    if not value.is_rational_function():
        return value
    numer, denom = sympy.fraction(value)
    powers = (part.as_base_exp() for part in sympy.Mul.make_args(denom))
    return numer * sympy.Mul(*(base for base, n in powers if n % 2))


def _laplacian_atoms(q: Weights, p: Weights) -> Iterator[Atom]:
    """The degree d has a pole where v = 1 + h is x/d. With the sums A of q_k/(x - 1 - k v)**2 and B
    of k times that, v is physical if B < 1. Then v' = -A/(1 - B), and the mass is p_d/(1 - d v').

    x = v = 0 solves the equation for every d, with A = 1 and B = <k>.
    """
    yield S.Zero, p.get(S.Zero, S.Zero)
    deficit = tidy(1 - sympy.Add(*(k * w for k, w in q.items())))
    if deficit.is_positive is not False:
        total = sympy.Add(*(w * deficit / (deficit + d) for d, w in poles(p).items()))
        yield S.Zero, _where(tidy(total), deficit)
    rational = is_rational(q)
    limits.require_at_most(
        len(q),
        limits.EXACT_ATOM_DEGREES if rational else MOST_SYMBOLIC_POLES,
        "the number of distinct degrees for exact atoms of the Laplacian",
        "use atoms(digits)" if rational else "put in numbers with subs",
    )
    for d, weight in poles(p).items():
        # x - 1 - k v for each k
        gaps = {k: (d - k) * x / d - 1 for k in q}
        ring = PolynomialRing([x], list({*q.values(), *gaps.values(), 1 - x / d}))
        terms = ((ring.fractions[q[k]], ring.fractions[gap]) for k, gap in gaps.items())
        parts = [(a * e, b * c) for (a, b), (c, e) in terms]
        equation = ring.sum_of([ring.fractions[1 - x / d], *parts])[0]
        roots = (
            _rational_roots(ring, equation, q, d) if rational else _symbolic_roots(ring, equation)
        )
        for place, real in roots:
            squares = {k: q[k] / gap.xreplace({x: place}) ** 2 for k, gap in gaps.items()}
            margin = 1 - sympy.Add(*(k * term for k, term in squares.items()))
            mass = weight / (1 + d * sympy.Add(*squares.values()) / margin)
            if rational:
                yield place, mass if place.has(sympy.CRootOf) else sympy.radsimp(mass).expand()
            else:
                yield place, _where(mass, *real, _real_part(margin, real))


def _real_part(margin: Expr, real: list[Expr]) -> Expr:
    """A quantity that can be compared with 0 even where its root is not real."""
    return sympy.re(margin, evaluate=False) if real else tidy(margin)


def _symbolic_roots(
    ring: PolynomialRing, equation: fmpq_mpoly
) -> Iterator[tuple[Expr, list[Expr]]]:
    """The roots other than 0, each with what must be positive for it to be real."""
    for factor, _ in ring.factors(equation, x):
        polynomial = ring.poly(factor, x)
        real = [tidy(polynomial.discriminant())] if polynomial.degree() == 2 else []
        yield from ((root, real) for root in sympy.roots(polynomial) if root != 0)


def _rational_roots(
    ring: PolynomialRing, equation: fmpq_mpoly, q: Weights, d: Expr
) -> Iterator[tuple[Expr, list[Expr]]]:
    """The physical roots other than 0."""
    for factor, _ in ring.factors(equation, x):
        polynomial = ring.univariate(factor, x)
        if polynomial(0) != 0:
            roots = real_roots(polynomial, ROOT_BITS)
            yield from ((r.exact(), []) for r, found in roots if _is_physical(r, found, q, d))


def _is_physical(root: RealRoot, found: arb, q: Weights, d: Expr) -> bool:
    """Whether B < 1, in balls. If those cannot tell, B - 1 is tested for this root exactly."""
    terms = [[balls.fraction(v) for v in (k * w, (d - k) / d)] for k, w in q.items()]
    for bits in precisions(ROOT_BITS):
        with balls.working(bits):
            at = found if bits == ROOT_BITS else root.ball(bits)
            margin = 1 - sum(w / (at * slope - 1) / (at * slope - 1) for w, slope in terms)
            if margin > 0 or margin < 0:
                return bool(margin > 0)
        numer, denom = fmpq_poly([1]), fmpq_poly([1])
        for w, slope in terms:
            square = fmpq_poly([-1, slope]) ** 2
            numer, denom = numer * square - w * denom, denom * square
        if numer % root.polynomial == 0:
            return False
    raise NotConverged(f"an atom lies too close to an edge for {bits} bits", "use atoms(digits)")


def atoms(measures: Measures) -> list[Atom]:
    """(position, mass), ascending if the positions are numbers."""
    if not measures.even:
        purpose = "exact_atoms() of the Laplacian"
        found = _laplacian_atoms(weights(measures.q, purpose), weights(measures.p, purpose))
    else:
        found = _even_atoms(measures)
    merged: dict[Expr, Expr] = {}
    for place, mass in found:
        if mass != 0:
            merged[place] = merged.get(place, S.Zero) + mass
    if all(place.is_number for place in merged):
        return sorted(merged.items(), key=lambda atom: exact.approximate(atom[0], SORTING_DIGITS))
    return list(merged.items())
