"""Each private name of SymPy that the package uses still does what it is used for."""

import ast
import pickle
import re
from pathlib import Path

import mpmath
import pytest
import sympy
from sympy import Float, I, Rational, pi
from sympy.abc import x, y
from sympy.printing.latex import LatexPrinter
from sympy.printing.pretty.pretty import PrettyPrinter
from sympy.printing.pycode import MpmathPrinter

from analytic.core import sympy_private as private


def test_numbers_go_both_ways_with_every_bit():
    with mpmath.workprec(200):
        expected = mpmath.mpc(mpmath.pi, 1)
    found = private.to_mpmath(pi + I, 200)
    assert abs(found - expected) < 1e-59
    assert abs((private.from_mpmath(found, 200) - pi - I).evalf(70)) < 1e-59


def test_a_sum_that_cancels_is_told_from_a_small_one():
    nothing = sympy.sin(1) ** 2 + sympy.cos(1) ** 2 - 1
    assert private.has_cancelled(nothing.evalf())
    assert not private.has_cancelled((pi / 10**200).evalf())


@pytest.mark.parametrize("kind", [sympy.Add, sympy.Mul, sympy.Pow])
def test_an_unevaluated_node_keeps_its_arguments(kind):
    for arguments in [(y, x), (Rational(2), Rational(3))]:
        node = private.unevaluated(kind, *arguments)
        assert (node.func, node.args) == (kind, arguments)


def test_a_root_hides_its_variable_and_is_otherwise_sympys_own():
    theirs, ours = sympy.CRootOf(x**5 - x - 1, 0), private.ComplexRootOf(x**5 - x - 1, 0)
    for root in (ours, private.ComplexRootOf.of(theirs), pickle.loads(pickle.dumps(ours))):
        assert not root.has(x) and root.xreplace({x: 1}) == root
        assert root == theirs and theirs == root and hash(root) == hash(theirs)
        assert root.evalf(30) == theirs.evalf(30) and str(root) == str(theirs)
        assert sympy.minimal_polynomial(root, y) == y**5 - y - 1


def test_generated_code_gets_its_import():
    printer = MpmathPrinter()
    assert private.imported(printer, "mpmath.polyval") == "mpmath.polyval"
    assert printer.module_imports == {"mpmath": {"polyval"}}


def test_a_hook_is_called():
    assert private.call_hook(sympy.sin(x), "derivative", x) == sympy.cos(x)


def test_a_stand_in_lasts_through_substitution():
    class Box(private.KeptInSubstitution):
        plain = property(lambda self: self.args[0] + 1)

        def restored(self, value):
            return Box(value - 1)

    for found in (Box(x).subs(x + 1, y), Box(x).xreplace({x + 1: y})):
        assert found == Box(y - 1)


def test_a_function_is_kept_for_floats():
    class Kept(private.KeptForFloats):
        def _eval_evalf(self, prec):
            return Float(7)

    assert isinstance(Kept(1.5), Kept) and Kept(1.5).evalf() == Float(7)


def test_the_latex_printer_asks_for_brackets_and_names():
    class Printer(private.OpenLatexPrinter):
        def needs_brackets(self, factor, first, last):
            return factor == y or super().needs_brackets(factor, first, last)

        def name(self, text, style="plain"):
            return super().name(text, style).upper()

    assert Printer().doprint(x * y) == r"X \left(Y\right)"


def private_names(tree):
    """Names with one leading underscore that a module reads as attributes, or gives to methods."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute):
            yield node.attr
        if isinstance(node, ast.ClassDef):
            yield from (part.name for part in node.body if isinstance(part, ast.FunctionDef))


def test_no_other_file_uses_a_private_name_of_sympy():
    kinds = [sympy.Function, sympy.Mul, Float, sympy.Piecewise, sympy.Poly, sympy.CRootOf]
    kinds += [sympy.Integral, LatexPrinter, PrettyPrinter, sympy.StrPrinter, MpmathPrinter]
    documented = r"_(eval_\w+|print\w*|hashable_content|latex|pretty|sympystr|\w*_)"
    theirs = {n for kind in kinds for n in dir(kind) if n[0] == "_"}
    theirs = {name for name in theirs if not re.fullmatch(documented, name)}
    home = Path(private.__file__).parents[1]
    found = {
        path.name: used
        for path in home.rglob("*.py")
        if (used := theirs.intersection(private_names(ast.parse(path.read_bytes()))))
    }
    assert found.pop("sympy_private.py") and not found
