"""A fragment is running text for a paper. The other forms keep what it leaves out."""

import json
import re

import pytest
import sympy

from analytic.derivation import Proof, Step, Table
from analytic.derivation.fragment import passage
from analytic.derivation.letters import Letters
from analytic.typesetting.typeset import table_rows

PYTHON = r"mathtt|texttt|Ensemble|\ban\.|[a-z]\\_[a-z]|[a-z][A-Z][a-z]|RootOf|backend|float|poisson"


def test_a_fragment_has_no_heading_no_python_and_short_decimals(either):
    text = either.latex()
    assert re.match(f"Consider [a-z ]*the {either.model.operator.title} of ", text)
    assert not re.findall(r"section|paragraph", text)
    assert not re.findall(PYTHON, text)
    tables = "".join(re.findall(r"\\begin\{tabular\}.*?\\end\{tabular\}", text, re.S))
    for part, most in ((tables, 7), (text, 10)):
        assert all(
            len(n.replace(".", "").lstrip("0")) <= most for n in re.findall(r"\d+\.\d+", part)
        )


def test_the_caveats_stay_and_the_other_forms_keep_the_rest(derived):
    found = derived("leaves")
    assert "No moment bounds the error of the curve." in found.latex()
    assert "belong to the approximation" in found.latex()
    whole = found.latex(standalone=True)
    assert r"\section*{Configuration model}" in whole and r"\subsection*{Edges}" in whole
    for text in (whole, str(found), found.json(), found.markdown()):
        assert "an.distance" in text and re.search(r"\d\.\d{15}", text)


def test_only_the_hints_name_python_and_a_fragment_keeps_every_other_sentence(either):
    text, closing = either.latex(), [step["remarks"] for step in json.loads(either.json())["steps"]]
    for step, listed in zip(either.steps, closing, strict=True):
        assert all(part in text for part in (step.why, *step.remarks, step.check.claim))
        assert all("mathtt" in hint and hint not in text for hint in step.hints)
        assert len(listed) == len(step.remarks) + len(step.hints)


def test_steps_are_paragraphs_of_their_own(derived):
    found = derived("paper")
    assert found.latex(checks=False).count("\n\n% ") == len(found.steps)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (["1.23456789 2", "3 4.5"], "1.23457 2.00000 3.00000 4.50000"),
        (["1 2.00000001", "2.00000004 3"], "1.00000 2.00000001 2.00000004 3.00000"),
        (["5.000000011 5.000000042"], "5.000000011 5.000000042"),
    ],
)
def test_a_table_has_six_digits_unless_that_would_close_a_band_or_a_gap(rows, expected):
    rows = tuple(tuple(sympy.Float(n, 30) for n in row.split()) for row in rows)
    table = Table("", ("from", "to"), rows, (30, 30))
    (short,) = passage(Step("", "", (), Proof("numeric", "", True), (table,))).tables
    assert " ".join(cell.strip("$") for row in table_rows(short) for cell in row) == expected


def test_a_parameter_in_unicode_is_not_taken_for_one_of_our_letters():
    assert Letters(["θ"]).in_prose(r"$\theta_c$") == r"$\theta'_c$"
