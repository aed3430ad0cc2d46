"""What is printed means what was derived, and fits the page."""

import json
import pickle
import re
from dataclasses import replace

import mpmath
import pytest
import sympy

import analytic as an
from tests.helpers import assert_digits, number
from tests.typesetting.reading import evaluate, section, work_through

RHO = r"\rho{\left(x \right)}"
OURS = ["ChungLu", "ConfigurationModel", "Degrees"]
NASTY = "my_data 100% $1 \\emph{x} [a] & #~^<é日>.txt" + "_long" * 20


@pytest.mark.parametrize(
    "name",
    ["regular", "paper", "two symbols", "swapped", "quartic", "chung-lu", "leaves"]
    + ["long quadratic", "long cubic", "laplacian paper", "normalized regular"]
    + ["normalized chung-lu"]
    + [
        pytest.param(name, marks=pytest.mark.slow)
        for name in ("laplacian regular", "laplacian leaves", "laplacian two symbols")
        + ("normalized quartic", "normalized two symbols")
    ],
)
@pytest.mark.parametrize("options", [{}, {"width": 246, "numbered": True}], ids=["page", "column"])
@pytest.mark.slow
def test_the_printed_formulas_give_the_density_and_the_message(derived, in_full, name, options):
    derivation = in_full(derived(name).model)
    rule = {
        str(s): {"a": 3, "b": 8, "c": 4, "p": 0.25}[str(s)]
        for s in derivation.model.degrees.free_symbols
    }
    model, document = derivation.model.subs(rule), derivation.latex(**options)
    point = {"adjacency": 1, "laplacian": 3, "normalized_laplacian": 1.25}[model.matrix]
    with mpmath.workdps(300):
        known = {"c": mpmath.mpf(model.degrees.mean().evalf(300)), "x": mpmath.mpf(point)}
        known |= {key: mpmath.mpf(value) for key, value in rule.items()}
        earlier = section(document, "Choice of root")
        roots = work_through(earlier, known | {"z": mpmath.mpc(2, 1)})
        messages = [1 / v for key, v in roots.items() if key.startswith("u_")]
        messages += [v - 1 for key, v in roots.items() if key.startswith("v_")]
        factor = {"adjacency": 2 + 1j, "laplacian": 1, "normalized_laplacian": 1 + 1j}[model.matrix]
        (physical,) = (m for m in messages or [roots["h"]] if (factor * m).imag < 0)
        # The density takes the earlier names at z = x.
        both = earlier * ("at $z = x$" in document) + section(document, "Density")
        found = work_through(both, known | {"z": known["x"]})
    assert_digits(found[RHO], model.density(point, digits=30), 30)
    assert_digits(physical, model.message(2 + 1j, 30), 30)
    assert found[RHO] != 0
    claim = re.search(r"the physical root has \$(.*?) = (.*?)\$", document)
    assert bool(claim) == (model.polynomial().degree() > 2)
    if claim:
        message = model.message(point, 30)
        text = claim[2].replace(r"\alpha/(x - 1)", r"\frac{\alpha}{x - 1}")
        left = {"1/h": 1 / number(message), "1 + h": 1 + number(message)}[claim[1]]
        assert complex(evaluate(text, found)) == pytest.approx(complex(left))


def test_terms_are_ordered_by_power(derived):
    unbroken = re.sub(r" \\\\\*\n&(\\quad )?", " ", derived("paper").latex())
    assert r"108 z^{2} h^{3} - 39 z^{2} h^{2} + \left(3 z^{2} + 17\right) h - 3 = 0" in unbroken


@pytest.mark.filterwarnings("error")
def test_the_document_compiles_with_no_overfull_box(either, pdflatex):
    assert not re.findall("Overfull.*", pdflatex(either.latex(standalone=True)))
    # A paper of two columns, with none of our preamble
    parts = "".join(either.latex(width="column", numbered=n) for n in (False, True, "again"))
    start = r"\documentclass[twocolumn]{article}\usepackage{amsmath}\setlength{\textwidth}{502pt}"
    paper = start + r"\begin{document}\typeout{column \the\columnwidth}" + parts + r"\end{document}"
    log = pdflatex(paper)
    assert "column 246.0pt" in log and not re.findall("Overfull.*", log)


@pytest.mark.slow
def test_each_equation_has_one_number_and_a_label_of_its_own(either):
    text = either.latex(width=246, numbered=True) + either.latex(numbered="again")
    labels = re.findall(r"\\label\{(.*?)\}", text)
    rows = "\n".join(re.findall(r"\\begin\{align\}\n(.*?)\n\\end", text, re.S)).splitlines()
    assert "align*" not in text and len(set(labels)) == len(labels) > 0
    assert all((r"\label" in row) != (r"\notag" in row) for row in rows)
    assert all(re.fullmatch(r"eq[A-Za-z0-9:-]+", label) for label in labels)


def test_a_page_never_ends_inside_an_equation(derived):
    text = derived("quartic").latex(standalone=True, width="column")
    ends = re.findall(r"^.*(?=\n&)", text, re.M)
    assert len(ends) > 5 and all(row.endswith((r"\\*", "{align*}")) for row in ends)


def test_checks_can_be_left_out_unless_they_failed(derived):
    good = derived("paper")
    step = replace(good.steps[0], check=replace(good.steps[0].check, passed=False))
    checks = (replace(good.report.checks[0], passed=False),)
    bad = replace(good, steps=(step,), report=replace(good.report, checks=checks))
    for write in (type(good).latex, type(good).markdown):
        assert "Checked" in write(good) and "tolerance" in write(good)
        assert not re.search("Check|tolerance", write(good, checks=False))
        assert write(bad, checks=False).count("FAILED") == 2


def test_the_degrees_are_set_as_mathematics(derived):
    for text in (derived("two symbols").latex(), derived("two symbols").markdown()):
        assert "$p_{a} = p$, $p_{b} = 1 - p$" in text and "a:p" not in text


@pytest.mark.slow
def test_every_formula_in_json_reads_back(either):
    def plainly(value):
        """With SymPy's own classes for ours, and symbols that carry only their names."""
        if not value.args or isinstance(value, (sympy.CRootOf, sympy.Indexed)):
            return sympy.Symbol(str(value)) if isinstance(value, sympy.Symbol) else value
        kind = value.func
        if str(kind.__module__).startswith("analytic"):
            name = kind.__name__.removeprefix("Open")
            kind = getattr(sympy, name, sympy.Function(name))
        return kind(*map(plainly, value.args))

    for step, written in zip(either.steps, json.loads(either.json())["steps"], strict=True):
        for formula, found in zip(step.formulas, written["formulas"], strict=True):
            assert "right" in found and ("value" in found) == (formula.value is not None)
            for key in found.keys() & {"left", "right", "value"}:
                side = getattr(formula, key)
                if key == "left" and found[key] == str(side):
                    continue  # A name, by which the step is indexed
                read = sympy.sympify(found[key], {name: getattr(an, name) for name in OURS})
                if side.is_Float:
                    assert_digits(read, side, 28)
                else:
                    assert read == plainly(side) or sympy.expand(read - plainly(side)) == 0


def test_a_pickled_derivation_equals_the_original(either):
    copy = pickle.loads(pickle.dumps(either))
    assert copy == either and copy.latex() == either.latex()


def test_user_text_stays_text(pdflatex):
    derivation = an.derive({sympy.Symbol("n_%$}"): 1}, 15, source=NASTY)
    assert "Overfull" not in pdflatex(derivation.latex(standalone=True, width="column"))
    assert r"my\_data 100\% \$1 \textbackslash{}emph\{x\} {[}a{]}" in derivation.latex()
    source = derivation.markdown().splitlines()[2].partition("read from")[2]
    assert "data" in source and not re.search(r"[$\\\[<_]", source)
    assert "".join(NASTY.split()) in "".join(str(derivation).split())


def test_markdown_has_balanced_mathematics(either):
    text = either.markdown()
    assert text.count("$$") == 2 * text.count(r"\begin{aligned}") > 0
    assert all(line.count("$") % 2 == 0 for line in text.splitlines())


@pytest.mark.parametrize("name", ["two symbols", "swapped"])
def test_a_long_mean_degree_goes_by_its_name(derived, name):
    assert re.search(r"q\[[ab] - 1\] = [ab] p/c\n", str(derived(name)))


def test_the_prose_follows_a_name_that_had_to_change():
    assert "k p_k/c'$" in an.derive(an.ChungLu(2 * sympy.Symbol("c")), 15).latex()
