"""A fragment is running text for a paper. The other forms keep what it leaves out."""

import json
import re

import networkx as nx
import pytest
import sympy

import analytic as an
from analytic import Link, Nodes
from analytic import StructuredModel as S
from analytic.derivation import Proof, Step, Table
from analytic.derivation.fragment import COMPLETE, MATCHED, passage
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
        remarks = set(step.remarks) - ({MATCHED, COMPLETE} if "The nodes:" not in text else set())
        assert all(part in text for part in (step.why, *remarks, step.check.claim))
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


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (S.bipartite(2, 3), "block 2 (a fraction $2/5$ of the nodes) has $3$ neighbours (kind 2)"),
        (S.cliques({2: 1, 3: 2}), "the number of triangles (kind 2) at a node is $2$"),
        (S.blocks([[2, 1], [1, 2]], [3, 3]), "on average $1$ in block 1 and $2$ in block 2"),
        (S.regular_blocks([[0, 2], [2, 0]], [0, 5]), "has the on-site energy $5$ and"),
        (S.correlated({(2, 2): 1, (2, 3): 1}), "on average $4/3$ in block 1 and $2/3$ in block 2"),
        (S.cover(nx.Graph([(0, 1, {"weight": 7})])), "each edge has the weight $7$"),
        (S.cover(nx.Graph([(0, 1, {"weight": 7}), (1, 2)])), "block 2 by edges of weight $7$"),
        (S.disordered(3, {1: 1, -1: 3}), "$1$ or $-1$ (with the probabilities $1/4$ and $3/4$)"),
    ],
)
def test_the_graph_of_a_constructor_is_a_sentence(model, words):
    found = an.derive(S(model.nodes, model.links), 15)
    text, kinds = found.latex(checks=False), json.loads(found.json())["kinds"]
    opening = text.splitlines()[0]
    assert words in opening and "The nodes:" not in text and "The links:" not in text
    if len(kinds) > 1:
        assert re.findall(r"\(kind (\d+)\)", opening) == [str(n + 1) for n in range(len(kinds))]
        assert "The index of a message or a self-energy is the kind" in text
    assert "The nodes:" in found.latex(standalone=True)


@pytest.mark.parametrize(
    ("nodes", "links"),
    [
        ([Nodes({"t": 2})], [Link(["t"] * 3, weight=2)]),
        ([Nodes({"e": 2}), Nodes({"e": 3}, energy=1)], [Link(["e", "e"])]),
        ([Nodes({"a": 2, "b": 2})], [Link(["a", "b"])]),
    ],
)
def test_other_structures_keep_their_tables(nodes, links):
    assert "The nodes:" in an.derive(S(nodes, links), 15).latex()
