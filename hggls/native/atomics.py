"""Atomic operations on an array of longs, for the lock and the stop flag that threads share."""

from typing import Any

from numba import types

from hggls.native.jit import primitive
from hggls.native.structs import element_pointer


@primitive
def atomic_exchange(_: Any, array: Any, index: Any, value: Any) -> Any:
    """Store a long and return the one that it replaces, in one step."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer = element_pointer(context, builder, array, args[0], [args[1]])
        return builder.atomic_rmw("xchg", pointer, args[2], "acq_rel")

    return types.int64(array, types.int64, types.int64), generate


@primitive
def atomic_load(_: Any, array: Any, index: Any) -> Any:
    """Read a long that another thread writes."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load_atomic(element_pointer(context, builder, array, args[0], [args[1]]), "acquire", 8)

    return types.int64(array, types.int64), generate
