"""SIMD on several minutes of a carousel at once. LLVM's own vectoriser gives up on loops as short as a flight's."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import models, register_model

from hggls.native.jit import primitive
from hggls.native.structs import WORD, element_pointer

WIDTH = 8
COUNT_WIDTH = 32
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_COUNTS = ir.VectorType(ir.IntType(16), COUNT_WIDTH)


class _LanesType(types.Type):  # type: ignore[misc]
    pass


class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


register_model(_LanesType)(_LanesModel)
_LANES = _LanesType("Lanes")


def _splat(builder: Any, value: Any, vector: Any) -> Any:
    first = builder.insert_element(vector(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), vector.count)(None))


def _vector_pointer(context: Any, builder: Any, signature: Any, args: Any, vector: Any) -> Any:
    pointer = element_pointer(context, builder, signature.args[0], args[0], list(args[1:3]))
    return builder.bitcast(pointer, vector.as_pointer())


def _lanewise(operation: Any) -> Any:
    """An element-wise operation on two vectors. A number is broadcast to all lanes."""

    def typer(_: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return operation(builder, *(arg if arg.type == _VECTOR else _splat(builder, arg, _VECTOR) for arg in args))

        return _LANES(*(kind if kind == _LANES else types.float64 for kind in (left, right))), generate

    return primitive(typer)


plus = _lanewise(lambda builder, left, right: builder.fadd(left, right, flags=["contract"]))
minus = _lanewise(lambda builder, left, right: builder.fsub(left, right, flags=["contract"]))
times = _lanewise(lambda builder, left, right: builder.fmul(left, right, flags=["contract"]))
minimum = _lanewise(lambda builder, left, right: builder.select(builder.fcmp_ordered("<", left, right), left, right))
maximum = _lanewise(lambda builder, left, right: builder.select(builder.fcmp_ordered(">", left, right), left, right))


@primitive
def zeros(_: Any) -> Any:
    return _LANES(), lambda *_: _VECTOR([0.0] * WIDTH)


@primitive
def counting_from(_: Any, first: Any) -> Any:
    """first, first + 1, first + 2, …"""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.fadd(_splat(builder, args[0], _VECTOR), _VECTOR([float(lane) for lane in range(WIDTH)]))

    return _LANES(types.float64), generate


@primitive
def total(_: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        sums, half = args[0], WIDTH // 2
        while half:
            order = ir.VectorType(ir.IntType(32), WIDTH)([lane ^ half for lane in range(WIDTH)])
            sums, half = builder.fadd(sums, builder.shuffle_vector(sums, sums, order)), half // 2
        return builder.extract_element(sums, ir.IntType(32)(0))

    return types.float64(_LANES), generate


@primitive
def load(_: Any, array: Any, row: Any, column: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_vector_pointer(context, builder, signature, args, _VECTOR), align=8)

    return _LANES(array, types.int64, types.int64), generate


@primitive
def store(_: Any, array: Any, row: Any, column: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[3], _vector_pointer(context, builder, signature, args, _VECTOR), align=8)
        return context.get_dummy_value()

    return types.none(array, types.int64, types.int64, _LANES), generate


def _short(builder: Any, value: Any) -> Any:
    return _splat(builder, builder.trunc(value, _COUNTS.element), _COUNTS)


def _first_lanes(builder: Any, count: Any) -> Any:
    return builder.icmp_signed("<", _COUNTS(list(range(COUNT_WIDTH))), _short(builder, count))


@primitive
def count_above(_: Any, array: Any, row: Any, column: Any, count: Any, limit: Any) -> Any:
    """How many of `count` shorts, at most COUNT_WIDTH, exceed `limit`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        counts = builder.load(_vector_pointer(context, builder, signature, args, _COUNTS), align=2)
        above = builder.and_(builder.icmp_signed(">", counts, _short(builder, args[4])), _first_lanes(builder, args[3]))
        return builder.zext(builder.ctpop(builder.bitcast(above, ir.IntType(COUNT_WIDTH))), WORD)

    return types.int64(array, *[types.int64] * 4), generate


@primitive
def add_to(_: Any, array: Any, row: Any, column: Any, count: Any, step: Any) -> Any:
    """Add `step` to `count` shorts, at most COUNT_WIDTH."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer = _vector_pointer(context, builder, signature, args, _COUNTS)
        steps = builder.select(_first_lanes(builder, args[3]), _short(builder, args[4]), _COUNTS(None))
        builder.store(builder.add(builder.load(pointer, align=2), steps), pointer, align=2)
        return context.get_dummy_value()

    return types.none(array, *[types.int64] * 4), generate
