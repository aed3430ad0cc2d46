"""What the compiled loops share: a cached compiler, and a vector of four doubles.

numba does not vectorise across values of x by itself. `Quad` maps straight onto LLVM's
`<4 x double>`, which becomes one AVX register, or two of SSE or NEON.
"""

import operator
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic, models, overload, register_model

LANES = 4
#: A slot holds four complex numbers: the real parts, and then the imaginary parts.
WIDTH = 2 * LANES

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a loop that releases the GIL, and keep it on disk if any folder can be written."""
    options = {"nogil": True, "error_model": "numpy"}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:
        return numba.njit(**options)(function)


def slots(count: int) -> Any:
    """Zeros for some slots, each within one cache line of 64 bytes."""
    memory = np.zeros(WIDTH * (count + 1))
    skip = -memory.ctypes.data % 64 // 8
    return memory[skip : skip + WIDTH * count]


class Quad(numba.types.Type):
    """Four doubles, with +, -, * and / lane by lane."""

    def __init__(self) -> None:
        super().__init__(name="Quad")


quad = Quad()


@register_model(Quad)
class _QuadModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.bitcast(builder.gep(data, [values[1]]), _VECTOR.as_pointer())


@intrinsic
def load(typing: Any, array: Any, offset: Any) -> Any:
    """load(array, offset): the four doubles that start there."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=8)

    return quad(array, numba.intp), emit


@intrinsic
def store(typing: Any, array: Any, offset: Any, value: Any) -> Any:
    """store(array, offset, value): the inverse of `load`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, signature, values), align=8)

    return numba.void(array, numba.intp, quad), emit


@intrinsic
def splat(typing: Any, value: Any) -> Any:
    """splat(value): one double in every lane."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = ir.Constant(_VECTOR, ir.Undefined)
        for lane in range(LANES):
            result = builder.insert_element(result, values[0], ir.IntType(32)(lane))
        return result

    return quad(numba.float64), emit


def _binary(instruction: Callable[..., Any]) -> Any:
    @intrinsic
    def apply(typing: Any, left: Any, right: Any) -> Any:
        return quad(quad, quad), lambda _, builder, __, values: instruction(builder, *values)

    return apply


#: larger(a, b), lane by lane. It ignores a NaN in a.
larger = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))


def _define(operation: Any, instruction: Callable[..., Any]) -> None:
    apply = _binary(instruction)

    @overload(operation)
    def on_quads(left, right):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202
        # numba wants this signature and the lambda's to be identical, annotations included.
        return (lambda left, right: apply(left, right)) if left == right == quad else None


_define(operator.add, ir.IRBuilder.fadd)
_define(operator.sub, ir.IRBuilder.fsub)
_define(operator.mul, ir.IRBuilder.fmul)
_define(operator.truediv, ir.IRBuilder.fdiv)
