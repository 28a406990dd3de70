"""What the search needs beyond `hggls.native`: a compile cache keyed by its own source, and one SIMD comparison."""

import hashlib
from functools import cache
from pathlib import Path
from typing import Any

from llvmlite import ir
from numba import types

from hggls.native import jit
from hggls.native.cache import SourceKeyedCache
from hggls.native.simd import COUNT_WIDTH
from hggls.native.structs import WORD, element_pointer


@cache
def _fingerprint() -> str:
    sources = sorted(Path(__file__).parent.parent.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


class _Cache(SourceKeyedCache):
    def _index_key(self, signature: Any, codegen: Any) -> Any:
        return super()._index_key(signature, codegen), _fingerprint()


def kernel(function: jit.Function) -> jit.Function:
    """As `hggls.native.jit.kernel`, and compiled again when this planner's source changes."""
    dispatcher: Any = jit.kernel(function)
    dispatcher._cache = _Cache(function)
    return dispatcher  # type: ignore[no-any-return]


@jit.primitive
def mask_below(_: Any, array: Any, row: Any, column: Any, limit: Any) -> Any:
    """A bit for each of COUNT_WIDTH shorts from `column` on, set where the short is less than `limit`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = ir.VectorType(ir.IntType(16), COUNT_WIDTH)
        pointer = element_pointer(context, builder, signature.args[0], args[0], list(args[1:3]))
        shorts = builder.load(builder.bitcast(pointer, vector.as_pointer()), align=2)
        one = builder.insert_element(vector(ir.Undefined), builder.trunc(args[3], vector.element), ir.IntType(32)(0))
        limits = builder.shuffle_vector(one, one, ir.VectorType(ir.IntType(32), COUNT_WIDTH)(None))
        return builder.zext(builder.bitcast(builder.icmp_signed("<", shorts, limits), ir.IntType(COUNT_WIDTH)), WORD)

    return types.int64(array, *[types.int64] * 3), generate
