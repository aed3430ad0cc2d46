"""The names of parameters on the command line, and bounds on them."""

import json

import pytest


@pytest.mark.parametrize("name", ["λ", "Δ_1", "é", "д", "k₁", "次"])
def test_a_name_has_letters_of_any_alphabet(cli, name):
    status, output, _ = cli(f"derive {name}+1 --symbols {name} --digits 15 --format json")
    assert status == 0 and name in json.loads(output)["degrees"]


@pytest.mark.parametrize("name", ["2a", "_a", "½", "²", "a.b", "∞"])
def test_a_name_starts_with_a_letter(cli, name):
    status, _, errors = cli(f"derive 3 --symbols {name}")
    assert status != 0 and "cannot name a parameter" in errors


def test_bounds_are_listed_or_repeated(cli):
    line = "derive λ:p,1:1-p --symbols λ,p --digits 15 --format json --assume λ>1,p>0.5 --assume"
    status, output, _ = cli(line, " λ >= 20 ")
    assert status == 0 and json.loads(output)["assuming"] == ["p > 1/2", "Symbol('λ') >= 20"]


@pytest.mark.parametrize("text", ["c", "c<2", "c=2", "c>=", "c>=d", "d>=2", "c>=1+1", "c>2>1", ""])
def test_anything_but_a_lower_bound_is_refused(cli, text):
    status, output, errors = cli("derive c --symbols c --assume", text)
    assert status != 0 and not output and "bound" in errors
