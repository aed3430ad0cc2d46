"""NumPy's npy and npz files, and the sparse matrices that SciPy keeps in them."""

import io
import math
import sys
import warnings
from tokenize import TokenError

import numpy as np
from numpy.lib import format as npy
from scipy import sparse

from analytic.errors import InvalidInput
from analytic.network.construction import edge_list
from analytic.readers.entries import Array, of_compressed, of_entries
from analytic.readers.faults import LOAD_IT, as_damage

_SPARSE_PARTS = "format shape data indices indptr row col coords offsets _is_array"
_HEADER_ERRORS = (ValueError, TypeError, OverflowError, SyntaxError, TokenError, RecursionError)
_PART_ERRORS = (LookupError, ValueError, TypeError, ArithmeticError)


def _array(data: bytes) -> np.ndarray | None:
    """A view of the bytes, so that a false shape allocates nothing. None for objects or records."""
    stream = io.BytesIO(data)
    with as_damage("an array cannot be read", *_HEADER_ERRORS):
        old = npy.read_magic(stream) == (1, 0)
        with warnings.catch_warnings(action="ignore"):  # of headers from Python 2
            header = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(stream)
        shape, fortran, dtype = header
        if dtype.kind not in "biufcSU":
            return None
        if min(shape, default=0) < 0:
            raise ValueError("a negative size")
        flat = np.frombuffer(data, dtype, math.prod(shape), stream.tell())
        if dtype.kind == "U" and (flat.view(f"{dtype.byteorder}u4") > sys.maxunicode).any():
            raise ValueError("text that is not Unicode")
        flat = flat.astype(str if dtype.kind == "S" else dtype.newbyteorder("="), copy=False)
        return flat.reshape(shape, order="F" if fortran else "C")


def _sparse(parts: dict[str, np.ndarray]) -> Array:
    """The matrix that `scipy.sparse.save_npz` wrote as these arrays."""
    kind, data = str(parts.get("format", "csr")), parts["data"]
    n, m = map(int, parts["shape"])
    edge_list.require_size(max(n, m), data.size // 2)
    if data.dtype.kind in "SU":
        raise ValueError("its values are text")
    if kind in ("csr", "csc", "bsr"):
        return of_compressed(kind, (n, m), parts["indptr"], parts["indices"], data)
    if kind == "dia":
        return sparse.dia_array((data, parts["offsets"].clip(-n, m)), shape=(n, m)).tocoo()
    row, column = parts["coords"] if "coords" in parts else (parts["row"], parts["col"])
    return of_entries((n, m), row, column, data)


def arrays(members: dict[str, bytes]) -> dict[str, Array]:
    """The arrays in npy files. Parts such as adj_data and adj_shape make one matrix, adj."""
    plain = {name.removesuffix(".npy"): _array(data) for name, data in members.items()}
    found = {name: value for name, value in plain.items() if value is not None}
    if not found:
        raise InvalidInput(
            "the array holds records or pickled objects, which are never opened",
            f"if you trust it, {LOAD_IT}",
        )
    matrices: dict[str, Array] = {}
    for stem in [name.removesuffix("shape") for name in found if name.endswith("shape")]:
        names = [name for name in _SPARSE_PARTS.split() if stem + name in found]
        if "data" in names and len(names) > 2:
            parts = {name: found.pop(stem + name) for name in names}
            with as_damage("the sparse matrix is not whole", *_PART_ERRORS):
                matrices[stem.rstrip("_.") or "matrix"] = _sparse(parts)
    return found | matrices
