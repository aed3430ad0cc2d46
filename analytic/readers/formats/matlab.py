"""MATLAB's mat files up to version 7. SciPy's reader can crash the process on a damaged one."""

import math
import struct
import zlib
from collections.abc import Iterator

import numpy as np

from analytic import limits
from analytic.readers.entries import Array, of_compressed, of_entries
from analytic.readers.faults import (
    as_damage,
    require_bytes,
    require_depth,
    require_members,
)

_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_VERSION_4_TYPES = ("f8", "f4", "i4", "i2", "u2", "u1")
_MATRIX, _COMPRESSED = 14, 15  # types of element
_STRUCT, _SPARSE, _NUMERIC = 2, 5, range(6, 16)  # classes of matrix
_COMPLEX, _LOGICAL = 0x800, 0x200

#: The header of version 5 ends with its version and "MI", in the byte order of the file.
_BYTE_ORDERS = {b"\0\1IM": "<", b"\1\0MI": ">"}
_ERRORS = (ValueError, LookupError, OverflowError, StopIteration, struct.error, zlib.error)

Element = tuple[int, memoryview]


def _version_4_header(data: bytes, at: int) -> tuple[str, int, int, int, int, int]:
    """The byte order and five integers, of which the first has 1000 added if it is big-endian."""
    order = ">" if data[at : at + 3] in (b"\0\0\3", b"\0\0\4") else "<"
    kind, n, m, imaginary, length = struct.unpack_from(f"{order}5I", data, at)
    return order, kind - 1000 * (order == ">"), n, m, imaginary, length


def is_mat(data: bytes) -> bool:
    """Whether the bytes begin as a mat file does.

    Version 4 has no magic number, but begins with five small integers and a name that ends in 0.
    """
    if data[124:128] in _BYTE_ORDERS:
        return True
    if len(data) < 22:
        return False
    _, kind, _, _, imaginary, length = _version_4_header(data, 0)
    named = 1 < length < 65 and data[19 + length : 20 + length] == b"\0"
    return 0 <= kind < 53 and kind % 10 < 3 and imaginary < 2 and named


class _Reader:
    """Collects the numeric matrices of version 5, also from the fields of structures."""

    def __init__(self, order: str) -> None:
        self.order, self.unpacked, self.count = order, 0, 0
        self.found: dict[str, Array] = {}

    def elements(self, data: memoryview) -> Iterator[Element]:
        at = 0
        while at < len(data):
            kind, size = struct.unpack_from(f"{self.order}2I", data, at)
            if kind >> 16:  # Up to four bytes share a word with their tag.
                yield kind & 0xFFFF, data[at + 4 : at + 8][: kind >> 16]
                at += 8
                continue
            if at + 8 + size > len(data):
                raise ValueError("it is cut short")
            yield kind, data[at + 8 : at + 8 + size]
            at += 8 + size + (kind != _COMPRESSED) * (-size % 8)

    def decompressed(self, data: memoryview) -> memoryview:
        unpacker = zlib.decompressobj()
        content = unpacker.decompress(data, limits.FILE_BYTES - self.unpacked + 1)
        self.unpacked += len(content)
        require_bytes(self.unpacked)
        if not unpacker.eof:
            raise ValueError("it is cut short")
        return memoryview(content)

    def numbers(self, element: Element) -> np.ndarray:
        return np.frombuffer(element[1], self.order + _TYPES[element[0]])

    def values(self, flags: int, parts: Iterator[Element]) -> np.ndarray:
        real = self.numbers(next(parts))
        return real + 1j * self.numbers(next(parts)) if flags & _COMPLEX else real

    def sparse(self, flags: int, shape: list[int], parts: Iterator[Element]) -> Array:
        (n, m), index, starts = shape, self.numbers(next(parts)), self.numbers(next(parts))
        # MATLAB mislabels the type of logical values, and stores only those that are true.
        value = np.ones(len(index)) if flags & _LOGICAL else self.values(flags, parts)
        if flags & _LOGICAL and len(stored := next(parts)[1]) == len(index):
            value = np.frombuffer(stored, np.uint8)
        return of_compressed("csc", (n, m), starts, index[: len(value)], value[: len(index)])

    def variable(self, element: Element, path: str, depth: int) -> None:
        self.count += 1
        require_members(self.count)
        require_depth(0, depth)
        if element[0] == _COMPRESSED:
            return self.variable(
                next(self.elements(self.decompressed(element[1]))), path, depth + 1
            )
        if element[0] != _MATRIX:
            raise ValueError("a variable has no known type")
        if not element[1]:
            return
        parts = self.elements(element[1])
        flags = int(self.numbers(next(parts))[0])
        if (kind := flags & 0xFF) not in (_STRUCT, _SPARSE, *_NUMERIC):
            return
        shape = [int(size) for size in self.numbers(next(parts))[:64]]
        path += bytes(next(parts)[1]).decode("latin-1")
        if min(shape) <= 0 or not path:
            return
        if kind == _SPARSE:
            self.found[path] = self.sparse(flags, shape, parts)
        elif kind != _STRUCT:
            self.found[path] = self.values(flags, parts).reshape(shape, order="F")
        elif math.prod(shape) == 1:
            width, names = int(self.numbers(next(parts))[0]), bytes(next(parts)[1])
            for at in range(0, len(names), width):
                field = names[at : at + width].partition(b"\0")[0].decode("latin-1")
                self.variable(next(parts), f"{path}.{field}", depth + 1)


def _version_4(data: bytes) -> dict[str, Array]:
    found: dict[str, Array] = {}
    at = 0
    while at < len(data):
        require_members(len(found))
        order, kind, n, m, imaginary, length = _version_4_header(data, at)
        name, at = data[at + 20 : at + 19 + length].decode("latin-1"), at + 20 + length
        flat = np.frombuffer(
            data, order + _VERSION_4_TYPES[kind // 10], n * m * (1 + imaginary), at
        )
        at += flat.nbytes
        array = flat[: n * m] + 1j * flat[n * m :] if imaginary else flat
        array = array.reshape((n, m), order="F")
        if kind % 10 == 2:  # rows of i, j and the value, and then the shape
            if not (abs(array[:, :2]) < 2**53).all() or (array[:, :2].real % 1).any():
                raise ValueError("an index is not a whole number")
            row, column = array[:, :2].real.astype(np.int64).T
            value = array[:-1, 2] + 1j * array[:-1, 3] if m > 3 else array[:-1, 2]
            shape = int(row[-1]), int(column[-1])
            found[name] = of_entries(shape, row[:-1] - 1, column[:-1] - 1, value)
        elif kind % 10 == 0:
            found[name] = array
    return found


def variables(data: bytes) -> dict[str, Array]:
    """The dense and sparse matrices of a file by name. A field is named like `Problem.A`."""
    with as_damage("the mat file cannot be read", *_ERRORS), np.errstate(all="ignore"):
        if data[124:128] not in _BYTE_ORDERS:
            return _version_4(data)
        reader = _Reader(_BYTE_ORDERS[data[124:128]])
        for element in reader.elements(memoryview(data)[128:]):
            reader.variable(element, "", 1)
        return reader.found
