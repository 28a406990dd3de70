"""The decorators of compiled code. None of it allocates or counts references."""

from collections.abc import Callable
from typing import Any, TypeVar, cast, get_type_hints

from numba import njit, types
from numba.extending import intrinsic

from hggls.native.cache import SourceKeyedCache
from hggls.native.linking import FragmentCompiler, ProgramCompiler
from hggls.native.structs import numba_type

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def compiled(function: Function) -> Function:
    """A function that only other compiled code may call."""
    return _inner(function, forceinline=False)


def inlined(function: Function) -> Function:
    """As `compiled`, and always expanded in its caller."""
    return _inner(function, forceinline=True)


def kernel(function: Function) -> Function:
    """A function that Python calls. It runs without the GIL, and is cached on disk."""
    dispatcher = njit(nogil=True, pipeline_class=ProgramCompiler, **_OPTIONS)(function)
    dispatcher._cache = SourceKeyedCache(function)
    return cast(Function, dispatcher)


def is_ready(function: Any) -> bool:
    """Whether a kernel can run without being compiled first."""
    return bool(function.signatures) or bool(function._cache.holds(_signature(function), function.targetctx))


def make_ready(function: Any) -> None:
    if not function.signatures:
        function.compile(_signature(function))


def primitive(typer: Callable[..., Any]) -> Callable[..., Any]:
    """An operation written in LLVM instructions."""
    return cast(Callable[..., Any], intrinsic(typer))


def _signature(function: Any) -> tuple[Any, ...]:
    return tuple(numba_type(hint) for name, hint in get_type_hints(function.py_func).items() if name != "return")


def _inner(function: Function, forceinline: bool) -> Function:
    decorate = njit(no_cpython_wrapper=True, forceinline=forceinline, pipeline_class=FragmentCompiler, **_OPTIONS)
    dispatcher = decorate(function)
    template = dispatcher.get_call_template
    # Without this, numba compiles the function again for each constant that it is called with.
    dispatcher.get_call_template = lambda args, keywords: template(tuple(map(types.unliteral, args)), keywords)
    return cast(Function, dispatcher)
