"""The site that scripts/docs builds is complete, and can be read without a network."""

import ast
import dataclasses
import doctest
import html
import inspect
import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote, urlsplit

import jupytext
import nbformat
import pytest

import analytic as an
from analytic import derivation, limits, plotting, strategies, symbols, verification
from tests.released import record

ROOT = Path(__file__).parents[1]
SCRIPTS = sorted((ROOT / "derivations").glob("*.py"))
SOURCES = [
    ROOT / "README.md",
    ROOT / "CHANGELOG.md",
    *sorted((ROOT / "docs").rglob("*.md")),
    *SCRIPTS,
]
PAGES = [str(source.relative_to(ROOT).with_suffix(".html")) for source in SOURCES]

#: Writes in the title what reaches beyond its box or its frame, once the formulas are typeset.
MEASURE = """<meta charset="utf-8"><title></title><script>
onload = async () => {
  let found = "cut off:";
  for (const frame of document.querySelectorAll("iframe")) {
    await frame.contentWindow.MathJax.startup.promise;
    const boxes = "html, .math, .table-wrapper" + (frame.width > 375 ? ", pre" : "");
    for (const box of frame.contentDocument.querySelectorAll(boxes))
      if (box.scrollWidth > box.clientWidth + 1) found += ` ${box.localName} at ${frame.width}`;
  }
  document.title = found;
};
</script>"""

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def site():
    if not os.environ.get("ANALYTIC_SITE"):
        pytest.skip("run scripts/docs, and set ANALYTIC_SITE to build/site")
    return Path(os.environ["ANALYTIC_SITE"]).resolve()


def read(path):
    return path.read_text(encoding="utf-8")


def plain(markup):
    return html.unescape(re.sub(r"<[^>]+>", "", markup))


def calls(code):
    """The calls in some code, but for those that hold sentences or stand in one."""
    tree = ast.parse(code)
    for node in ast.walk(tree):
        if isinstance(node, ast.JoinedStr):
            node.values = []
    found = (ast.unparse(node) for node in ast.walk(tree) if isinstance(node, ast.Call))
    return sorted(call for call in found if not call.startswith(("paper.add(", "Table(")))


@pytest.fixture(scope="module")
def listed(site):
    return record.listed(site)


def in_browser(address, folder):
    """The page once its scripts have run. No host can be looked up."""
    flags = ["--headless", "--disable-gpu", "--disable-background-networking", "--no-first-run"]
    flags += ["--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={folder}"]
    flags += ["--no-sandbox"] * (os.geteuid() == 0)  # Chromium does not start as root otherwise.
    command = [shutil.which("chromium"), *flags, "--virtual-time-budget=20000", "--dump-dom"]
    return subprocess.run(
        [*command, address], capture_output=True, text=True, check=True, timeout=120
    ).stdout


def test_the_reference_has_every_public_name_and_limit(listed):
    modules = an, derivation, plotting, strategies, verification
    names = {f"{module.__name__}.{name}" for module in modules for name in module.__all__}
    names -= {name for name in names if name.count(".") > 1 and name.split(".")[2] in an.__all__}
    names |= {f"analytic.limits.{name}" for name in vars(limits) if name.isupper()}
    names |= {f"analytic.symbols.{name}" for name in vars(symbols) if len(name) == 1}
    assert not names - listed


def test_the_reference_has_every_public_member(listed, monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path[:])
    internal = runpy.run_path(ROOT / "docs" / "site" / "conf.py")["INTERNAL"]
    classes = {f"analytic.{name}": getattr(an, name) for name in an.__all__}
    classes["analytic.models.Model"] = an.ConfigurationModel.__base__
    del classes["analytic.ConfigurationModel"], classes["analytic.ChungLu"]
    members = {
        f"{path}.{name}"
        for path, item in classes.items()
        if inspect.isclass(item) and not issubclass(item, Exception)
        for name in dir(item)
        if name[0] != "_" and name not in internal
        if not (dataclasses.is_dataclass(item) and name in item.__dataclass_fields__)
    }
    assert len(members) > 100 and not members - listed


@pytest.mark.parametrize("page", [page for page in PAGES if "/reference/" in page])
def test_an_example_in_the_reference_needs_only_the_imports_that_it_promises(site, page):
    first = re.search(r"```pycon\n(.*?)```", read(ROOT / "docs/reference/index.md"), re.S)[1]
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    for block in re.findall(r'<div class="doctest .*?<pre>(.*?)</pre>', read(site / page), re.S):
        text = first + plain(block)
        example = doctest.DocTestParser().get_doctest(text, {}, page, None, 0)
        assert not doctest.DocTestRunner(optionflags=flags).run(example).failed


def test_the_reference_has_every_flag(site):
    sections = read(site / "docs/reference/commands.html").split('<section id="analytic-')[1:]
    found = {section.partition('"')[0]: re.findall(r"-[-\w]+", section) for section in sections}
    for command, flags in record.commands().items():
        assert {flag for flag in flags if flag[0] == "-"} <= set(found[command])


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)
def test_a_derivation_shows_its_output_and_is_offered_as_a_notebook(site, script):
    page = read(site / "derivations" / f"{script.stem}.html")
    assert "math-wrapper" in page and not re.search(r"<p>[^<]*\\[a-z]+\*?\{", page)
    assert ("<img" in page) == bool(re.search(r"an\.plot|pyplot", read(script)))
    notebook = site / "derivations" / re.search(r'href="([^"]+\.ipynb)"', page)[1]
    cells = nbformat.read(notebook, 4).cells
    assert [cell.source for cell in cells] == [cell.source for cell in jupytext.read(script).cells]
    assert cells[0].cell_type == "markdown" and any(cell.get("outputs") for cell in cells)


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)
def test_a_derivation_wrote_the_tex_beside_it(site, script):
    tex = script.with_suffix(".tex")
    assert read(site / "_latex" / script.stem / tex.name) == read(tex), f"run {script.name} again"


@pytest.mark.parametrize("name", ["column.tex", "numbered.tex"])
@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)
def test_a_derivation_fits_a_column(site, script, name, pdflatex):
    assert not re.findall("Overfull.*", pdflatex(read(site / "_latex" / script.stem / name)))


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)
def test_a_derivation_shows_each_sentence_once_and_the_rest_of_its_code(site, script):
    page = read(site / "derivations" / f"{script.stem}.html").partition("<article")[2]
    page = page.partition("</article>")[0]
    blocks = re.findall(r'<div class="cell_input .*?<pre>(.*?)</pre>', page, re.S)
    code, prose = plain("".join(blocks)), plain(re.sub(r"<pre>.*?</pre>", "", page, flags=re.S))
    phrases = re.findall(r"[A-Za-z]+(?: [a-z]+){5,}", read(script.with_suffix(".tex")))
    phrases = [phrase for phrase in phrases if phrase in read(script)]
    assert all(phrase in " ".join(prose.split()) for phrase in phrases)
    assert not [phrase for phrase in phrases if phrase in re.sub(r"Document\(.*", "", code)]
    assert calls(code) == calls(read(script))
    assert not set(re.findall("<h2>([^<]+)", page)) & set(re.findall('"rubric".*>(.+)</p>', page))


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)
def test_nothing_in_a_derivation_is_cut_off_but_code_on_a_phone(site, script, tmp_path):
    page = site / "derivations" / f"{script.stem}.html"
    source = html.escape(read(page).replace("<head>", f'<head><base href="{page.as_uri()}">'))
    frames = (f'<iframe width={n} srcdoc="{source}"></iframe>' for n in (375, 800, 1366))
    (tmp_path / "frames.html").write_text(MEASURE + "".join(frames), encoding="utf-8")
    shown = in_browser((tmp_path / "frames.html").as_uri(), tmp_path)
    assert re.search("<title>(.*?)</title>", shown, re.S)[1] == "cut off:"


@pytest.mark.parametrize("page", ["index.html", "search.html", *PAGES])
def test_all_that_a_page_loads_or_links_to_is_there(site, page):
    text = read(site / page)
    for tag, target in re.findall(r'<(\w+)\s[^>]*?\b(?:href|src)="([^"]*)"', text):
        address = urlsplit(html.unescape(target))
        if address.netloc:
            assert tag == "a", target
            continue
        path = (site / page).parent / unquote(address.path) if address.path else site / page
        assert path.is_file(), target
        assert not address.fragment or f'id="{unquote(address.fragment)}"' in read(path), target


@pytest.mark.parametrize("page", PAGES)
def test_every_formula_is_typeset(site, page, tmp_path):
    text = read(site / page)
    prose = re.sub(r"<(pre|code|script)\b.*?</\1>", "", text, flags=re.S)
    assert "$" not in prose
    if formulas := text.count("math notranslate"):
        shown = in_browser((site / page).as_uri(), tmp_path)
        assert shown.count("<mjx-container") == formulas
        assert not re.findall(r'data-mjx-error[^>]*|<mtext mathcolor="red">[^<]*', shown)


def test_the_search_finds_a_method_and_a_topic(site, tmp_path):
    shown = in_browser(f"{(site / 'search.html').as_uri()}?q=nullity", tmp_path)
    assert "ensemble.html#analytic.Ensemble.nullity" in shown
    assert "mathematics/ensemble.html" in shown.partition('id="search-results"')[2]
