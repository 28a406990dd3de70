"""Named groups of arrays and numbers that compiled code takes as one pointer.

numba passes a named tuple by value, seven words for each array, which costs more than the moves themselves. A `Struct`
reads the same in the source, and its numbers can be assigned, from Python and from compiled code alike.
"""

import hashlib
import operator
from typing import Annotated, Any, ClassVar, Generic, TypeVar, get_args, get_origin, get_type_hints

import numpy as np
from llvmlite import ir
from numba import config, from_dtype, types
from numba.core import cgutils
from numba.core.imputils import lower_builtin, lower_getattr_generic, lower_setattr_generic
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr, infer_global
from numba.extending import NativeValue, models, register_model, unbox
from numpy.typing import NDArray

Number = TypeVar("Number", int, float)
WORD = ir.IntType(64)
_DATA, _ROW_LENGTH, _LENGTH, _ARRAY_WORDS = range(4)
_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}


class Array(Generic[Number]):
    """One or two dimensions. In compiled code an index is never negative, and is checked under NUMBA_BOUNDSCHECK."""

    def __init__(self, values: NDArray[Any]) -> None:
        self.values = values

    def __getitem__(self, index: int | tuple[int, int]) -> Number:
        item: Number = self.values[index].item()
        return item

    def __setitem__(self, index: int | tuple[int, int], value: Number) -> None:
        self.values[index] = value

    def __len__(self) -> int:
        return len(self.values)


Shorts = Annotated[Array[int], np.int16]
Ints = Annotated[Array[int], np.int32]
Longs = Annotated[Array[int], np.int64]
Floats = Annotated[Array[float], np.float64]


class Struct:
    """Declare fields by annotation: int, float, bool, an array or a struct. A number starts at its default, or 0."""

    layout: ClassVar[dict[str, tuple[int, Any]]]
    _size: ClassVar[int]
    _defaults: ClassVar[dict[str, Any]]
    _numba_type_: ClassVar[Any]

    def __init_subclass__(cls) -> None:
        cls.layout, cls._defaults, cls._size = {}, {}, 0
        for name, hint in get_type_hints(cls, include_extras=True).items():
            if get_origin(hint) is ClassVar:
                continue
            cls.layout[name] = cls._size, hint
            if hint in _SCALARS:
                cls._defaults[name] = getattr(cls, name, 0)
                setattr(cls, name, _number_property(cls._size, hint))
            cls._size += _ARRAY_WORDS if get_origin(hint) is Annotated else 1
        fields = {name: (word, numba_type(hint)) for name, (word, hint) in cls.layout.items()}
        cls._numba_type_ = _StructType(cls.__name__, fields)

    def __init__(self, **fields: Any) -> None:
        self._words = np.zeros(self._size, dtype=np.int64)
        self.address = self._words.ctypes.data
        for name, (word, hint) in self.layout.items():
            value = fields.pop(name, self._defaults[name]) if hint in _SCALARS else fields.pop(name)
            if get_origin(hint) is Annotated:
                array = np.ascontiguousarray(value, dtype=get_args(hint)[1])
                self._words[word : word + _ARRAY_WORDS] = array.ctypes.data, array.shape[-1], len(array)
                value = Array(array)
            elif hint not in _SCALARS:
                if value._numba_type_ != hint._numba_type_:
                    raise TypeError(f"{type(self).__name__}.{name} needs the {hint.__name__} that it was declared with")
                self._words[word] = value.address
            setattr(self, name, value)
        if fields:
            raise TypeError(f"{type(self).__name__} has no field {', '.join(fields)}")


def numba_type(hint: Any) -> Any:
    if get_origin(hint) is Annotated:
        return _ArrayType(from_dtype(np.dtype(get_args(hint)[1])))
    return _SCALARS.get(hint) or hint._numba_type_


def element_pointer(context: Any, builder: Any, array_type: Any, array: Any, indices: list[Any]) -> Any:
    offset, length, row_length = indices[-1], _fixed(builder, array, _LENGTH), _fixed(builder, array, _ROW_LENGTH)
    if config.BOUNDSCHECK:
        for index, limit in zip(indices, (length, row_length), strict=False):
            with cgutils.if_unlikely(builder, builder.icmp_unsigned(">=", index, limit)):
                context.call_conv.return_user_exc(builder, IndexError, ("index is out of bounds",))
    if len(indices) == 2:
        offset = builder.add(builder.mul(indices[0], row_length), offset)
    data = builder.inttoptr(_fixed(builder, array, _DATA), context.get_data_type(array_type.dtype).as_pointer())
    return builder.gep(data, [offset], inbounds=True)


def _number_property(word: int, kind: type) -> property:
    dtype = np.float64 if kind is float else np.int64

    def read(struct: Struct) -> Any:
        return kind(struct._words.view(dtype)[word])

    def write(struct: Struct, value: Any) -> None:
        struct._words.view(dtype)[word] = value

    return property(read, write)


class _StructType(types.Type):  # type: ignore[misc]
    """`fields` maps a name to its word and its numba type.

    numba tells types apart by name, in memory, in symbols and in the compile cache, so the name holds a hash of the
    fields. The type does not refer to its class, which may have changed when a cached type is unpickled.
    """

    def __init__(self, name: str, fields: dict[str, tuple[int, Any]]) -> None:
        self.fields = fields
        layout = [(field, word, kind.name) for field, (word, kind) in fields.items()]
        super().__init__(f"{name}_{hashlib.sha256(repr(layout).encode()).hexdigest()[:16]}")


class _ArrayType(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        self.widened = types.float64 if dtype == types.float64 else types.int64
        super().__init__(f"Array[{dtype}]")


class _Pointer(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, WORD.as_pointer())


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _StructType

    def generic_resolve(self, kind: _StructType, name: str) -> Any:
        return kind.fields[name][1] if name in kind.fields else None


def _fixed(builder: Any, words: Any, word: int) -> Any:
    """Load a word that never changes, so that LLVM may keep it in a register."""
    value = builder.load(builder.gep(words, [WORD(word)]))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def _get_field(context: Any, builder: Any, kind: _StructType, struct: Any, name: str) -> Any:
    word, field = kind.fields[name]
    if isinstance(field, _ArrayType):
        return builder.gep(struct, [WORD(word)])
    if isinstance(field, _StructType):
        return builder.inttoptr(_fixed(builder, struct, word), WORD.as_pointer())
    value = builder.load(builder.gep(struct, [WORD(word)]))
    if field == types.float64:
        return builder.bitcast(value, ir.DoubleType())
    return context.cast(builder, value, types.int64, field)


def _set_field(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    word, field = signature.args[0].fields[name]
    value = context.cast(builder, args[1], signature.args[1], field if field == types.float64 else types.int64)
    builder.store(builder.bitcast(value, WORD), builder.gep(args[0], [WORD(word)]))


def _unbox(kind: _StructType, struct: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(struct, "address")
    pointer = c.builder.inttoptr(c.pyapi.long_as_longlong(address), WORD.as_pointer())
    c.pyapi.decref(address)
    return NativeValue(pointer)


def _element(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    paired = isinstance(signature.args[1], types.BaseTuple)
    indices = cgutils.unpack_tuple(builder, args[1]) if paired else [args[1]]
    return element_pointer(context, builder, signature.args[0], args[0], indices)


def _index_type(index: Any) -> Any:
    return types.UniTuple(types.int64, 2) if isinstance(index, types.BaseTuple) else types.int64


class _GetItem(AbstractTemplate):  # type: ignore[misc]
    def generic(self, args: Any, _: Any) -> Any:
        return args[0].widened(args[0], _index_type(args[1])) if isinstance(args[0], _ArrayType) else None


class _SetItem(AbstractTemplate):  # type: ignore[misc]
    def generic(self, args: Any, _: Any) -> Any:
        return types.none(args[0], _index_type(args[1]), args[0].widened) if isinstance(args[0], _ArrayType) else None


class _Length(AbstractTemplate):  # type: ignore[misc]
    def generic(self, args: Any, _: Any) -> Any:
        return types.int64(args[0]) if isinstance(args[0], _ArrayType) else None


def _get_item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array = signature.args[0]
    return context.cast(builder, builder.load(_element(context, builder, signature, args)), array.dtype, array.widened)


def _set_item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array = signature.args[0]
    builder.store(
        context.cast(builder, args[2], array.widened, array.dtype), _element(context, builder, signature, args)
    )
    return context.get_dummy_value()


register_model(_StructType)(_Pointer)
register_model(_ArrayType)(_Pointer)
unbox(_StructType)(_unbox)
infer_getattr(_Fields)
lower_getattr_generic(_StructType)(_get_field)
lower_setattr_generic(_StructType)(_set_field)
infer_global(operator.getitem)(_GetItem)
infer_global(operator.setitem)(_SetItem)
infer_global(len)(_Length)
lower_builtin(operator.getitem, _ArrayType, types.Any)(_get_item)
lower_builtin(operator.setitem, _ArrayType, types.Any, types.Any)(_set_item)
lower_builtin(len, _ArrayType)(lambda context, builder, signature, args: _fixed(builder, args[0], _LENGTH))
