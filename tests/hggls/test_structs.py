"""Structs that share a name must not share a layout, in one process or through the compile cache."""

import os
import subprocess
import sys

import numba
import pytest

from hggls.native.structs import Floats, Ints, Struct


def declare(name, **fields):
    return type(name, (Struct,), {"__annotations__": fields})


def test_the_same_name_with_another_order_of_fields():
    read = numba.njit(lambda pair: pair.a)
    one, other = declare("Pair", a=int, b=int), declare("Pair", b=int, a=int)
    assert [read(one(a=1, b=2)), read(other(a=1, b=2))] == [1, 1]


def test_the_same_name_with_another_type_of_number():
    read = numba.njit(lambda box: box.a)
    assert [read(declare("Box", a=int)(a=3)), read(declare("Box", a=float)(a=0.5))] == [3, 0.5]


def test_the_same_name_with_another_type_of_array():
    read = numba.njit(lambda row: row.a[0])
    assert [read(declare("Row", a=Ints)(a=[3])), read(declare("Row", a=Floats)(a=[0.5]))] == [3, 0.5]


def test_the_same_name_and_fields_around_structs_that_differ():
    read = numba.njit(lambda outer: outer.inner.a)
    inners = declare("Inner", a=int, b=int), declare("Inner", b=int, a=int)
    assert [read(declare("Outer", inner=inner)(inner=inner(a=1, b=2))) for inner in inners] == [1, 1]


def test_a_field_refuses_a_struct_of_another_layout():
    outer = declare("Holder", held=declare("Held", a=int, b=int))
    with pytest.raises(TypeError, match=r"Holder\.held"):
        outer(held=declare("Held", b=int, a=int)())


def test_a_cached_kernel_is_not_used_for_a_struct_whose_fields_have_moved(tmp_path):
    program = """
from hggls.native.jit import is_ready, kernel
from hggls.native.structs import Struct

class Pair(Struct):
    {}: int
    {}: int

@kernel
def read(pair: Pair):
    return pair.a

print(is_ready(read), read(Pair(a=1, b=2)))
"""

    def run(order):
        (tmp_path / "pair.py").write_text(program.format(*order))
        environment = os.environ | {"HGGLS_CACHE_DIR": str(tmp_path), "PYTHONPATH": os.pathsep.join(sys.path)}
        return subprocess.check_output([sys.executable, "-B", "-c", "import pair"], cwd=tmp_path, env=environment)

    assert run("ab").split() == [b"False", b"1"]
    assert run("ba").split() == [b"False", b"1"]
    assert run("ab").split() == [b"True", b"1"]
