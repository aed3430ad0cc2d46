from fractions import Fraction

import pytest
import sympy
from hypothesis import example, given
from hypothesis import strategies as st

import analytic as an
from tests.helpers import weights


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("3", an.Degrees.regular(3)),
        ("regular(3)", an.Degrees.regular(3)),
        ("Poisson( 2.5 )", an.Degrees.poisson("5/2")),
        ("power-law(2.5, kmin=2)", an.Degrees.power_law(2.5, 2)),
        ("2:1e-3,3:.999", an.Degrees({2: 1, 3: 999})),
    ],
)
def test_spellings(text, degrees):
    assert an.Degrees(text) == degrees


@pytest.mark.parametrize(
    "text",
    [
        "",
        ",",
        "5:",
        ":1",
        "5:1,10",
        "5:1:2",
        "5:1,5:2",
        "5;10",
        "5 10",
        "5,",
        "c",
        "3:1/0",
        "3:nan",
        "poisson",
        "poisson()",
        "poisson(1,2)",
        "poisson(c=1,c=2)",
        "normal(3)",
        "__import__('os')",
        "2**10",
        "3:1e999999999",
        "٣",
        "1_0",
    ],
)
def test_a_garbled_spelling_gets_one_line(text):
    with pytest.raises(an.InvalidInput) as caught:
        an.Degrees(text)
    assert "\n" not in str(caught.value)


def test_letters_are_parameters_only_when_declared():
    a, b, p = sympy.symbols("a b p")
    assert an.Degrees("a:p,b:1-p", "abp") == an.Degrees({a: p, b: 1 - p})


@given(weights(), st.sampled_from(["", " "]))
def test_a_table_survives_its_spelling(table, space):
    text = f",{space}".join(f"{k}{space}:{w}/7" for k, w in table.items())
    assert an.Degrees(text) == an.Degrees(table) == an.Degrees(text.replace("/7", "e-2"))


PIECES = [
    *"0123456789",
    *"::,,//..ee+-() =",
    "poisson(",
    "power_law(",
    "kmin",
    "regular(",
    "9" * 30,
    "\0",
    "é",
]


@given(st.lists(st.sampled_from(PIECES), max_size=9).map("".join) | st.text(max_size=12))
@example("2:1/3,5:.5")  # Nearly every random text is refused.
@example("poisson(2)")
def test_any_text_is_read_rightly_or_refused(text):
    try:
        degrees = an.Degrees(text)
    except an.InvalidInput:
        return
    if "(" in text:
        assert degrees.mean() > 0
        return
    expected = {}
    for item in text.split(","):
        k, w = (Fraction(*map(Fraction, part.split("/"))) for part in [*item.split(":"), "1"][:2])
        expected[k] = expected.get(k, 0) + w
    assert degrees.weights() == {
        sympy.S(k): w / sum(expected.values()) for k, w in expected.items() if w
    }
