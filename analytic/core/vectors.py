"""What the compiled loops share: a cached compiler, and vectors of four or eight doubles.

numba does not vectorise across values of x by itself. `Vector` maps straight onto LLVM's
`<4 x double>` or `<8 x double>`, which becomes as many registers as the processor needs for it.
"""

import hashlib
import operator
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from llvmlite import binding, ir
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

LANES = 4
#: A slot holds four complex numbers: the real parts, and then the imaginary parts.
WIDTH = 2 * LANES
#: numba checks only the file of a kernel for changes, so a digest of this one goes into its name.
_DIGEST = hashlib.sha256(Path(__file__).read_bytes()).hexdigest()[:12]


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a loop that releases the GIL, and keep it on disk if any folder can be written."""
    if numba.config.DISABLE_JIT:
        return np.errstate(all="ignore")(function)
    function.__qualname__ += f"_{_DIGEST}"
    options = {"nogil": True, "error_model": "numpy"}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:
        return numba.njit(**options)(function)


def _or_python(plain: Callable[..., Any]) -> Callable[[Callable[..., Any]], Any]:
    """An intrinsic or, under NUMBA_DISABLE_JIT, the plain function that does the same to arrays."""
    return lambda definition: plain if numba.config.DISABLE_JIT else intrinsic(definition)


def inlined(function: Callable[..., Any]) -> Any:
    """Compile a piece of a kernel into each place that calls it, with that place's constants."""
    return numba.njit(inline="always", error_model="numpy")(function)


def slots(count: int, width: int = WIDTH) -> Any:
    """Zeros for some slots of `width` doubles, starting on a cache line of 64 bytes."""
    memory = np.zeros(width * count + 8)
    skip = -memory.ctypes.data % 64 // 8
    return memory[skip : skip + width * count]


class Vector(numba.types.Type):
    """Some doubles, with +, -, * and / lane by lane."""

    def __init__(self, lanes: int) -> None:
        self.lanes = lanes
        super().__init__(name=f"Vector{lanes}")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, ir.VectorType(ir.DoubleType(), kind.lanes))


def _address(context: Any, builder: Any, signature: Any, values: Any, kind: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.bitcast(builder.gep(data, [values[1]]), kind.as_pointer())


def _emit_load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    kind = context.get_value_type(signature.return_type)
    return builder.load(_address(context, builder, signature, values, kind), align=8)


def _emit_splat(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    result = ir.Constant(context.get_value_type(signature.return_type), ir.Undefined)
    for lane in range(signature.return_type.lanes):
        result = builder.insert_element(result, values[0], ir.IntType(32)(lane))
    return result


def makers(lanes: int) -> tuple[Any, Any]:
    """`load` and `splat` for vectors of this many lanes. The other operations take any vector."""

    @_or_python(lambda array, offset: array.reshape(-1)[offset : offset + lanes].copy())
    def load(typing: Any, array: Any, offset: Any) -> Any:
        """load(array, offset): the doubles that start there."""
        return Vector(lanes)(array, numba.intp), _emit_load

    @_or_python(lambda value: np.full(lanes, value, float))
    def splat(typing: Any, value: Any) -> Any:
        """splat(value): one double in every lane."""
        return Vector(lanes)(numba.float64), _emit_splat

    return load, splat


@_or_python(lambda array, offset, shape: array.reshape(-1)[offset : offset + len(shape)].copy())
def load_as(typing: Any, array: Any, offset: Any, shape: Any) -> Any:
    """`load`, with a lane for each entry of the tuple `shape`. So one kernel serves any width."""
    return Vector(len(shape))(array, numba.intp, shape), _emit_load


@_or_python(lambda value, shape: np.full(len(shape), value, float))
def splat_as(typing: Any, value: Any, shape: Any) -> Any:
    """`splat`, with a lane for each entry of the tuple `shape`."""
    return Vector(len(shape))(numba.float64, shape), _emit_splat


@cache
def native_lanes() -> int:
    """Eight where one register holds eight doubles, and otherwise four."""
    try:
        return 8 if binding.get_host_cpu_features().get("avx512f") else LANES
    except RuntimeError:  # LLVM cannot ask every processor.
        return LANES


load, splat = makers(LANES)


@_or_python(lambda array, offset, value: array.put(int(offset) + np.arange(len(value)), value))
def store(typing: Any, array: Any, offset: Any, value: Any) -> Any:
    """store(array, offset, value): the inverse of `load`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = _address(context, builder, signature, values, values[2].type)
        builder.store(values[2], address, align=8)

    return numba.void(array, numba.intp, value), emit


@_or_python(lambda array, offset: None)
def prefetch(typing: Any, array: Any, offset: Any) -> Any:
    """prefetch(array, offset): start to fetch that cache line. Any offset is harmless."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address, word = _address(context, builder, signature, values, ir.IntType(8)), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, word(0), word(3), word(1)])

    return numba.void(array, numba.intp), emit


@_or_python(lambda a, b, c: a * b + c)
def fused(typing: Any, a: Any, b: Any, c: Any) -> Any:
    """fused(a, b, c): a * b + c, in one instruction where the processor has it."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        product = builder.fmul(values[0], values[1], flags=["contract"])
        return builder.fadd(product, values[2], flags=["contract"])

    return a(a, a, a), emit


def _binary(plain: Callable[..., Any], instruction: Callable[..., Any]) -> Any:
    @_or_python(plain)
    def apply(typing: Any, left: Any, right: Any) -> Any:
        return left(left, left), lambda _, builder, __, values: instruction(builder, *values)

    return apply


#: larger(a, b), lane by lane. It ignores a NaN in a.
larger = _binary(
    np.fmax, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b)
)


def _define(operation: Any, instruction: Callable[..., Any]) -> None:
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
