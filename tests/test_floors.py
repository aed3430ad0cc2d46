"""The package is built in floors, and each imports only from those below it."""

import ast
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import analytic

HOME = Path(analytic.__file__).parent
FLOORS = [
    {"core", "errors", "limits", "symbols", "renamed"},
    {"degrees"},
    {"symbolic", "numeric", "typesetting"},
    {"models"},
    {"network", "ensemble"},
    {"verification", "strategies"},
    {"plotting", "derivation", "comparison"},
    {"cli", "__main__"},
]
FLOOR = {name: level for level, names in enumerate(FLOORS) for name in names}
FILES = sorted(
    path.relative_to(HOME) for path in HOME.rglob("*.py") if path != HOME / "__init__.py"
)


def nodes(path):
    return ast.walk(ast.parse((HOME / path).read_text(encoding="utf-8")))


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


def test_no_text_reaches_an_evaluator():
    for path in FILES:
        for call in (node for node in nodes(path) if isinstance(node, ast.Call)):
            name = ast.unparse(call.func).removeprefix("sympy.")
            strict = "strict=True" in ast.unparse(call)
            assert name not in ("eval", "exec", "parse_expr") and (name != "sympify" or strict), (
                path
            )


def test_every_import_is_declared():
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
    declared = {need.split(">")[0].removeprefix("python-") for need in project["dependencies"]}
    used = {name.split(".")[0] for path in FILES for name in imports(path)}
    assert used - sys.stdlib_module_names - {"analytic"} == declared


@pytest.mark.parametrize(
    ("code", "absent"),
    [
        (
            "import analytic as an; an.verify(3); an.Network; an.plot; an.read_network",
            {"matplotlib", "numba"},
        ),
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
