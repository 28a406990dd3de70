"""numba on plain arrays, with a cache on disk whose failure costs a compile and nothing else.

numba keeps the cache in $NUMBA_CACHE_DIR, else beside the source, else in the user's cache folder: the first that it
can write to.
"""

import contextlib
import hashlib
import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit

from hggls.native.cache import TolerantCache
from hggls.native.linking import ProgramCompiler

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """A function that Python calls. It makes no array, and runs without the GIL.

    It calls `compiled` and `inlined` functions of `hggls.native.jit`. A change in its folder compiles it again.
    """
    options = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
    dispatcher = njit(pipeline_class=ProgramCompiler, **options)(function)
    with contextlib.suppress(RuntimeError, OSError):  # no folder can be written to
        dispatcher._cache = _Cache(function)
    return cast(Function, dispatcher)


@cache
def _fingerprint(folder: Path) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(folder.glob("*.py")))).hexdigest()


class _Cache(TolerantCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        # numba's own stamp is one file's time, which misses a change in a function that is imported.
        self._cache_file._source_stamp = _fingerprint(Path(inspect.getfile(function)).parent)
