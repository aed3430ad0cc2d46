"""The package is built in floors, and each imports only from those below it."""

import ast
import inspect
import re
import subprocess
import sys
import tomllib
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import analytic
from analytic.core.spectrum import Spectrum

HOME = Path(analytic.__file__).parent
FLOORS = [
    {"core", "errors", "limits", "symbols", "renamed"},
    {"degrees", "structure", "typesetting"},
    {"symbolic", "numeric"},
    {"models"},
    {"network", "ensemble"},
    {"verification", "strategies", "readers"},
    {"plotting", "derivation", "comparison"},
    {"cli", "__main__"},
]
FLOOR = {name: level for level, names in enumerate(FLOORS) for name in names}
FILES = sorted(
    path.relative_to(HOME) for path in HOME.rglob("*.py") if path != HOME / "__init__.py"
)


@cache
def nodes(path):
    return [*ast.walk(ast.parse((HOME / path).read_text(encoding="utf-8")))]


def imports(path):
    for node in nodes(path):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("path", FILES, ids=str)
def test_imports_go_downwards(path):
    own = path.parts[0].removesuffix(".py")
    names = [name.split(".") for name in imports(path) if name.split(".")[0] == "analytic"]
    # The top level reaches everything.
    used = {parts[1] if len(parts) > 1 else "plotting" for parts in names}
    assert max((FLOOR[name] for name in used), default=0) <= FLOOR[own]
    assert not {"symbolic", "numeric"} <= used | {own} or FLOOR[own] > 2


def module_of(name):
    """The file that an import runs: the module itself, or the one that holds the name."""
    parts = name.split(".")[1:]
    while parts:
        for path in (Path(*parts).with_suffix(".py"), Path(*parts, "__init__.py")):
            if path in FILES:
                return path
        parts.pop()
    return None


def test_there_is_no_import_cycle():
    used = {
        path: {module_of(name) for name in imports(path) if name.startswith("analytic.")} - {path}
        for path in FILES
    }
    assert len(list(TopologicalSorter(used).static_order())) >= len(FILES)


@pytest.mark.parametrize("folder", ["core", "degrees", "symbolic", "numeric", "typesetting"])
def test_nothing_below_the_models_knows_which_model_it_serves(folder):
    for path in (path for path in FILES if path.parts[0] == folder):
        words = {getattr(node, "id", None) for node in nodes(path)}
        assert not {"ConfigurationModel", "ChungLu", "Model"} & words, path
        assert not re.search(
            r"(self|model|law|measures?)\.shift|shift: int", (HOME / path).read_text()
        ), path


def test_only_the_degrees_ask_which_kind_of_distribution_they_hold():
    for path in (path for path in FILES if path.parts[0] != "degrees"):
        found = re.findall(
            r"isinstance\(.*\b(?:Finite|Family|Continuous)\b", (HOME / path).read_text()
        )
        assert not found, path


@pytest.mark.parametrize("path", [path for path in FILES if path.name == "__init__.py"], ids=str)
def test_an_init_file_only_gathers_names(path):
    _, *statements = ast.parse((HOME / path).read_text(encoding="utf-8")).body
    assert all(ast.unparse(part).startswith(("from ", "__all__ =")) for part in statements)


def public_members():
    for name in analytic.__all__:
        yield name, (item := getattr(analytic, name))
        if isinstance(item, type) and not issubclass(item, Exception):
            members = inspect.getmembers(item, inspect.isfunction)
            yield from ((f"{name}.{n}", member) for n, member in members if n[0] != "_")


def test_every_public_name_has_a_docstring_with_an_example():
    exempt = (
        "require_numbers",
        "require_whole",
        "require_graph",
        "require_approximation",
        "require_no_self_loops",
        "substituted",
    )  # They return nothing.
    exempt += tuple(f".{name}" for name in vars(Spectrum))  # For `plot` and `distance` to ask.
    lacking = [
        name
        for name, item in public_members()
        if ">>>" not in (item.__doc__ or "")
        and not name.endswith(exempt)
        and not (isinstance(item, type) and issubclass(item, Exception) and item.__doc__)
    ]
    assert not lacking


def test_no_pattern_needs_a_later_python():
    """Possessive and atomic groups match wrongly on Python 3.11.2."""
    for path in FILES:
        calls = (n for n in nodes(path) if isinstance(n, ast.Constant) and isinstance(n.value, str))
        for text in (n.value for n in calls if "\n" not in n.value):
            assert not re.search(r"(?<!\\)\)[*+?]\+|\(\?>", text), (path, text)


def test_no_text_reaches_an_evaluator():
    for path in FILES:
        for call in (node for node in nodes(path) if isinstance(node, ast.Call)):
            name = ast.unparse(call.func).removeprefix("sympy.")
            strict = "strict=True" in ast.unparse(call)
            assert name not in ("eval", "exec", "parse_expr") and (name != "sympify" or strict), (
                path
            )


def test_errors_give_their_cause_and_remedy_apart():
    for path in FILES:
        for call in (node for node in nodes(path) if isinstance(node, ast.Call)):
            if ast.unparse(call.func) in ("InvalidInput", "NotConverged", "NoClosedForm"):
                assert len(call.args) == 2 or "; " not in ast.unparse(call), (path, call.lineno)
        assert not re.search(r"str\((error|cause|failure)\)\.", (HOME / path).read_text()), path


def test_every_import_is_declared():
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
    declared = {need.split(">")[0].removeprefix("python-") for need in project["dependencies"]}
    used = {name.split(".")[0] for path in FILES for name in imports(path)}
    used = {name.replace("_", "-") for name in used - sys.stdlib_module_names}
    assert used - {"analytic"} == declared


@pytest.mark.parametrize(
    ("code", "absent"),
    [
        (
            "import analytic as an; an.verify(3); an.Network; an.plot; an.read_network",
            {"matplotlib", "numba", "hypothesis"},
        ),
        ("from analytic.cli import run; run(['derive', '5,10'])", {"scipy", "numba", "networkx"}),
        (
            "from analytic.cli import run; run(['--help']); run(['--version'])",
            {"sympy", "numpy", "scipy"},
        ),
    ],
)
def test_heavy_libraries_load_late(code, absent):
    command = [sys.executable, "-c", f"{code}; import sys; print(*sys.modules)"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert "analytic" in loaded and absent.isdisjoint(loaded)
