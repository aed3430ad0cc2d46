"""The site that scripts/docs builds is complete, and can be read without a network."""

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

import nbformat
import pytest

import analytic as an
from analytic import derivation, limits, plotting, strategies, symbols, verification
from tests.released import record

ROOT = Path(__file__).parents[1]
SCRIPTS = sorted((ROOT / "derivations").glob("*.py"))
SOURCES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")), *SCRIPTS]
PAGES = [str(source.relative_to(ROOT).with_suffix(".html")) for source in SOURCES]

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def site():
    if not os.environ.get("ANALYTIC_SITE"):
        pytest.skip("run scripts/docs, and set ANALYTIC_SITE to build/site")
    return Path(os.environ["ANALYTIC_SITE"]).resolve()


def read(path):
    return path.read_text(encoding="utf-8")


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
        text = first + html.unescape(re.sub(r"<[^>]+>", "", block))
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
    assert all(cell.source in read(script) for cell in cells if cell.cell_type == "code")
    assert any(cell.get("outputs") for cell in cells)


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
        assert not re.findall(r'<mjx-merror[^>]*|<mtext mathcolor="red">[^<]*', shown)


def test_the_search_finds_a_method_and_a_topic(site, tmp_path):
    shown = in_browser(f"{(site / 'search.html').as_uri()}?q=nullity", tmp_path)
    assert "ensemble.html#analytic.Ensemble.nullity" in shown
    assert "mathematics/ensemble.html" in shown.partition('id="search-results"')[2]
