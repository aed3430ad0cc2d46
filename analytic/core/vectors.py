"""What the compiled loops share: a cached compiler, and vectors of floats.

numba does not vectorise across values of x by itself. `Vector` maps straight onto LLVM's
`<8 x double>` and the like, which becomes as many registers as the processor needs for it.
"""

import hashlib
import operator
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

import numba
import numpy as np
from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.datamodel import DataModelManager
from numba.core.dispatcher import Dispatcher
from numba.core.typing import Context, Signature
from numba.extending import intrinsic, models, overload, register_model

from analytic.core.arrays import Real

#: The doubles in a 256-bit register.
LANES = 4
#: A slot holds four complex numbers: the real parts, and then the imaginary parts.
WIDTH = 2 * LANES
#: The bytes of a cache line, and of the smallest float.
CACHE_LINE, SINGLE = 64, 4

#: A float for each lane. Their number and precision are part of its type, so each is compiled.
Shape: TypeAlias = tuple[Any, ...]
#: An operation that compiled code calls. Its arguments are typed by numba, at each call.
Intrinsic: TypeAlias = Callable[..., Any]
#: What defines one for given types: its signature, and the function that emits its instructions.
Definition: TypeAlias = tuple[Signature, Callable[..., ir.Value | None]]


@cache
def _digest(folder: Path) -> str:
    """A digest of this file and of the modules in a folder."""
    files = [Path(__file__), *sorted(folder.glob("[!.]*.py"))]
    return hashlib.sha256(b"".join(map(Path.read_bytes, files))).hexdigest()[:12]


def kernel(function: Callable[..., object]) -> Dispatcher:
    """Compile a loop that releases the GIL, and keep it on disk if any folder can be written.

    It may use code and constants from its own folder and from this file. numba checks only the
    kernel's own file for changes, so a digest of the others goes into its name.
    """
    if numba.config.DISABLE_JIT:
        return np.errstate(all="ignore")(function)
    function.__qualname__ += f"_{_digest(Path(function.__code__.co_filename).parent)}"
    options = {"nogil": True, "error_model": "numpy"}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:
        return numba.njit(**options)(function)


def _or_python(plain: Intrinsic) -> Callable[[Callable[..., Definition]], Intrinsic]:
    """An intrinsic or, under NUMBA_DISABLE_JIT, the plain function that does the same to arrays."""
    return lambda definition: plain if numba.config.DISABLE_JIT else intrinsic(definition)


def inlined(function: Callable[..., object]) -> Dispatcher:
    """Compile a piece of a kernel into each place that calls it, with that place's constants."""
    return numba.njit(inline="always", error_model="numpy")(function)


def slots(count: int, width: int = WIDTH, dtype: type[np.floating] = np.float64) -> Real:
    """Zeros for some slots of `width` floats, starting on a cache line."""
    memory: Real = np.zeros(width * count + CACHE_LINE, dtype)
    skip = -memory.ctypes.data % CACHE_LINE // memory.itemsize
    return memory[skip : skip + width * count]


class Vector(types.Type):
    """Some floats of one precision, with +, -, * and / lane by lane."""

    def __init__(self, lanes: int, dtype: types.Float) -> None:
        self.lanes, self.dtype = lanes, dtype
        super().__init__(name=f"Vector({lanes} x {dtype})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: DataModelManager, kind: Vector) -> None:
        lane = manager.lookup(kind.dtype).get_value_type()
        super().__init__(manager, kind, ir.VectorType(lane, kind.lanes))


def _address(
    context: BaseContext,
    builder: ir.IRBuilder,
    signature: Signature,
    values: Sequence[ir.Value],
    kind: ir.Type,
) -> ir.Value:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.bitcast(builder.gep(data, [values[1]]), kind.as_pointer())


def _emit_load(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]
) -> ir.Value:
    kind = context.get_value_type(signature.return_type)
    return builder.load(_address(context, builder, signature, values, kind), align=SINGLE)


def _emit_splat(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]
) -> ir.Value:
    result = ir.Constant(context.get_value_type(signature.return_type), ir.Undefined)
    for lane in range(signature.return_type.lanes):
        result = builder.insert_element(result, values[0], ir.IntType(32)(lane))
    return result


@_or_python(lambda array, offset: array.reshape(-1)[offset : offset + LANES].copy())
def load(typing: Context, array: types.Array, offset: types.Integer) -> Definition:
    """load(array, offset): the LANES doubles that start there."""
    return Vector(LANES, numba.float64)(array, numba.intp), _emit_load


@_or_python(lambda value: np.full(LANES, value, float))
def splat(typing: Context, value: types.Number) -> Definition:
    """splat(value): one double in each of LANES lanes."""
    return Vector(LANES, numba.float64)(numba.float64), _emit_splat


@_or_python(lambda array, offset, shape: array.reshape(-1)[offset : offset + len(shape)].copy())
def load_as(
    typing: Context, array: types.Array, offset: types.Integer, shape: types.BaseTuple
) -> Definition:
    """load_as(array, offset, shape): the floats that start there, one for each of `shape`."""
    return Vector(len(shape), array.dtype)(array, numba.intp, shape), _emit_load


@_or_python(lambda value, shape: np.full_like(shape, value))
def splat_as(typing: Context, value: types.Number, shape: types.BaseTuple) -> Definition:
    """splat_as(value, shape): one value in every lane, with the length and precision of `shape`."""
    return Vector(len(shape), shape.dtype)(shape.dtype, shape), _emit_splat


@_or_python(lambda value: value.astype(float))
def widened(typing: Context, value: Vector) -> Definition:
    """widened(value): the same lanes in double precision."""
    wide = ir.VectorType(ir.DoubleType(), value.lanes)
    signature = Vector(value.lanes, numba.float64)(value)
    return signature, lambda _, builder, __, values: builder.fpext(values[0], wide)


@cache
def native_lanes() -> int:
    """Eight where one register holds eight doubles, and otherwise four."""
    try:
        return 8 if binding.get_host_cpu_features().get("avx512f") else LANES
    except RuntimeError:  # LLVM cannot ask every processor.
        return LANES


@_or_python(lambda array, offset, value: array.put(int(offset) + np.arange(len(value)), value))
def store(typing: Context, array: types.Array, offset: types.Integer, value: Vector) -> Definition:
    """store(array, offset, value): the inverse of `load`."""

    def emit(
        context: BaseContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> None:
        address = _address(context, builder, signature, values, values[2].type)
        builder.store(values[2], address, align=SINGLE)

    return numba.void(array, numba.intp, value), emit


@_or_python(lambda array, offset: None)
def prefetch(typing: Context, array: types.Array, offset: types.Integer) -> Definition:
    """prefetch(array, offset): start to fetch that cache line. Any offset is harmless."""

    def emit(
        context: BaseContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> None:
        address, word = _address(context, builder, signature, values, ir.IntType(8)), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        read, keep_in_every_cache, data = word(0), word(3), word(1)
        builder.call(function, [address, read, keep_in_every_cache, data])

    return numba.void(array, numba.intp), emit


@_or_python(lambda a, b, c: a * b + c)
def fused(typing: Context, a: Vector, b: Vector, c: Vector) -> Definition:
    """fused(a, b, c): a * b + c, in one instruction where the processor has it."""

    def emit(
        context: BaseContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        product = builder.fmul(values[0], values[1], flags=["contract"])
        return builder.fadd(product, values[2], flags=["contract"])

    return a(a, a, a), emit


@_or_python(lambda value, factors, index: value if factors is None else value * factors[index])
def times(typing: Context, value: Vector, factors: types.Type, index: types.Integer) -> Definition:
    """times(value, factors, index): value * factors[index], and no instruction for factors of None.

    So one kernel serves graphs with and without weights.
    """

    def emit(
        context: BaseContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        if isinstance(factors, types.NoneType):
            return values[0]
        data = context.make_array(factors)(context, builder, values[1]).data
        factor = builder.load(builder.gep(data, [values[2]]))
        spread = _emit_splat(context, builder, signature, [factor])
        return builder.fmul(values[0], spread)

    return value(value, factors, numba.intp), emit


def _binary(plain: Intrinsic, instruction: Callable[..., ir.Value]) -> Intrinsic:
    @_or_python(plain)
    def apply(typing: Context, left: Vector, right: Vector) -> Definition:
        return left(left, left), lambda _, builder, __, values: instruction(builder, *values)

    return apply


#: larger(a, b), lane by lane. It ignores a NaN in a.
larger = _binary(
    np.fmax, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b)
)


def _define(operation: Intrinsic, instruction: Callable[..., ir.Value]) -> None:
    apply = _binary(operation, instruction)

    @overload(operation)
    def on_vectors(left, right):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202
        # numba wants this signature and the lambda's to be identical, annotations included.
        alike = isinstance(left, Vector) and left == right
        return (lambda left, right: apply(left, right)) if alike else None


_define(operator.add, ir.IRBuilder.fadd)
_define(operator.sub, ir.IRBuilder.fsub)
_define(operator.mul, ir.IRBuilder.fmul)
_define(operator.truediv, ir.IRBuilder.fdiv)
