import gc
import linecache
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("MPLBACKEND", "Agg")
os.environ.setdefault("SYMPY_CACHE_SIZE", "50000")  # Many tests work on the same formulas.
gc.set_threshold(200_000, 20, 20)  # Walking through SymPy's objects took 6% of the time.

common = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", derandomize=True, max_examples=30, **common)
settings.register_profile("long", max_examples=3000, **common)
settings.load_profile(os.environ.get("ANALYTIC_HYPOTHESIS", "quick"))


def check_cache_undisturbed(filename=None, check=linecache.checkcache):
    """Pause the collector while doctest walks the cache of source lines.

    Collecting a function from `sympy.lambdify` deletes its entry, and Python 3.11 then raises
    KeyError in whichever doctest is starting.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        check(filename)
    finally:
        if was_enabled:
            gc.enable()


linecache.checkcache = check_cache_undisturbed


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "pdflatex" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def networks():
    """The folder of real network files, which are not part of the project."""
    folder = os.environ.get("ANALYTIC_NETWORKS")
    if not folder:
        pytest.skip("set ANALYTIC_NETWORKS to the folder of real networks")
    return Path(folder)


@pytest.fixture
def pdflatex(tmp_path):
    """Compile a document and return TeX's log. CI requires TeX; elsewhere the test may skip."""
    if not shutil.which("pdflatex") and not os.environ.get("ANALYTIC_REQUIRE_TEX"):
        pytest.skip("pdflatex is not installed")

    def compile_document(source):
        (tmp_path / "document.tex").write_text(source, encoding="utf-8")
        command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "document.tex"]
        done = subprocess.run(
            command, cwd=tmp_path, capture_output=True, text=True, errors="replace"
        )
        assert done.returncode == 0, done.stdout
        return done.stdout

    return compile_document
