"""The compiled kernels follow their source, and run without the compiler."""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import analytic as an

PROGRAM = """
import analytic as an
net = an.Network([(0, 1), (1, 2), (1, 3), (3, 4)], "laplacian")
print([an.MessagePassing(net).density(0.5, 0.5), net.estimate(0.5, 1, 8, seed=1)[0]])
"""
KERNEL = """
import numpy as np
from analytic.core import vectors
from neighbour import factor

@vectors.kernel
def fill(array):
    vectors.store(array, 0, vectors.splat(factor() * vectors.WIDTH))

fill(array := np.zeros(4))
print(array[0])
"""
NEIGHBOUR = """
from analytic.core.vectors import kernel

@kernel
def factor():
    return 1.0
"""
HOME, COMPILED = Path(an.__file__).parent, r"@(kernel|inlined)\n"


def output(*arguments, folder=None, **variables):
    command = [sys.executable, *arguments]
    return json.loads(subprocess.check_output(command, cwd=folder, env=os.environ | variables))


@pytest.mark.slow
def test_the_same_numbers_come_without_the_compiler():
    compiled, plain = (output("-c", PROGRAM, NUMBA_DISABLE_JIT=flag) for flag in "01")
    assert plain == pytest.approx(compiled, rel=1e-13) and min(plain) > 0


@pytest.mark.slow
def test_a_change_to_the_vector_type_or_to_a_neighbour_reaches_a_cached_kernel(tmp_path):
    package = tmp_path / "analytic"
    shutil.copytree(HOME, package, ignore=lambda *_: ["__pycache__"])
    (tmp_path / "program.py").write_text(KERNEL)
    (tmp_path / "neighbour.py").write_text(NEIGHBOUR)
    cache = {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    assert output("program.py", folder=tmp_path, **cache) == 8
    assert list((tmp_path / "cache").rglob("*.nbc"))
    source = package / "core" / "vectors.py"
    source.write_text(source.read_text().replace("WIDTH = 2 * LANES", "WIDTH = 30 * LANES"))
    assert output("program.py", folder=tmp_path, **cache) == 120
    (tmp_path / "neighbour.py").write_text(NEIGHBOUR.replace("1.0", "0.25"))
    assert output("program.py", folder=tmp_path, **cache) == 30


def test_compiled_code_uses_only_the_files_that_its_cache_follows():
    """Those are the modules in its own folder, and vectors.py."""
    sources = {path: path.read_text(encoding="utf-8") for path in HOME.rglob("*.py")}
    trees = {p: ast.parse(text) for p, text in sources.items() if re.search(COMPILED, text)}
    assert len(trees) >= 8
    for path, tree in trees.items():
        folder = ".".join(path.relative_to(HOME.parent).parts[:-1])
        foreign = {
            name.asname or name.name
            for node in tree.body
            if isinstance(node, ast.ImportFrom) and node.module.startswith("analytic")
            if not re.fullmatch(rf"{folder}(\.\w+)?|analytic.core.(vectors|arrays)", node.module)
            for name in node.names
        }
        for node in tree.body:
            if isinstance(node, ast.FunctionDef) and re.match(COMPILED, ast.unparse(node)):
                used = {getattr(part, "id", None) for line in node.body for part in ast.walk(line)}
                assert not used & foreign, (path, node.name)
