"""The lowest and the highest set bit of a word that is not zero, each in one instruction."""

from typing import Any

from llvmlite import ir
from numba import types

from hggls.native.jit import primitive
from hggls.native.structs import WORD


@primitive
def lowest_bit(_: Any, word: Any) -> Any:
    return types.int64(types.int64), lambda _, builder, __, args: builder.cttz(args[0], ir.IntType(1)(1))


@primitive
def highest_bit(_: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.sub(WORD(63), builder.ctlz(args[0], ir.IntType(1)(1)))

    return types.int64(types.int64), generate
