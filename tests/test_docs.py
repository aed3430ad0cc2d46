"""The examples in the README and the manual give what they show."""

import doctest
import re
import shlex
from pathlib import Path

import pytest
import sympy

import analytic as an
from analytic.cli import run

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


@pytest.fixture(params=PAGES, ids=lambda path: str(path.relative_to(ROOT)))
def page(request, tmp_path, monkeypatch):
    """A page, to be run in a folder that holds the files which the manual mentions."""
    monkeypatch.chdir(tmp_path)
    Path("edges.txt").write_text("1 2\n2 3\n2 4\n4 5\n")
    Path("degrees.csv").write_text("degree,count\n2,30\n3,20\n")
    return request.param


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def test_python_examples(page):
    examples = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    assert runner.run(examples).failed == 0
    assert not blocks(page, "python"), "write examples as pycon, so that they run"


def test_commands(page, capsys):
    for session in "".join(blocks(page, "console")).split("$ ")[1:]:
        line, _, expected = session.partition("\n")
        assert run(shlex.split(line)[1:]) == 0, line
        output = capsys.readouterr().out
        assert not expected or doctest.OutputChecker().check_output(
            expected, output, doctest.ELLIPSIS
        ), output


def test_the_formula_in_the_readme_is_the_one_that_its_example_derives():
    (shown,) = blocks(PAGES[0], "math")
    call = re.search(r">>> model = (.*)", blocks(PAGES[0], "pycon")[0])[1]
    derived = eval(call, {"an": an}).closed_form().inside.doit()
    assert shown == rf"\rho(x) = {sympy.latex(derived)}" + "\n"


def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target
