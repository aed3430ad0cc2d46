"""The compiled kernels follow their source, and run without the compiler."""

import json
import os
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

@vectors.kernel
def fill(array):
    vectors.store(array, 0, vectors.splat(1.0 * vectors.WIDTH))

fill(array := np.zeros(4))
print(array[0])
"""


def output(*arguments, folder=None, **variables):
    command = [sys.executable, *arguments]
    return json.loads(subprocess.check_output(command, cwd=folder, env=os.environ | variables))


@pytest.mark.slow
def test_the_same_numbers_come_without_the_compiler():
    compiled, plain = (output("-c", PROGRAM, NUMBA_DISABLE_JIT=flag) for flag in "01")
    assert plain == pytest.approx(compiled, rel=1e-13) and min(plain) > 0


@pytest.mark.slow
def test_a_change_to_the_vector_type_reaches_a_cached_kernel(tmp_path):
    package = tmp_path / "analytic"
    shutil.copytree(Path(an.__file__).parent, package, ignore=lambda *_: ["__pycache__"])
    (tmp_path / "program.py").write_text(KERNEL)
    cache = {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    assert output("program.py", folder=tmp_path, **cache) == 8
    assert list((tmp_path / "cache").rglob("*.nbc"))
    source = package / "core" / "vectors.py"
    source.write_text(source.read_text().replace("WIDTH = 2 * LANES", "WIDTH = 30 * LANES"))
    assert output("program.py", folder=tmp_path, **cache) == 120
