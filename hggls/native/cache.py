"""A compile cache keyed by all of the compiled source.

numba's own cache misses a change in a function imported from another file, and fails without a writable folder.
"""

import contextlib
import hashlib
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import CompileResultCacheImpl, FunctionCache

_COMPILED_SOURCE = ("native/*.py", "engine/*.py", "moves/*.py", "search/*.py", "methods/*.py")


@cache
def fingerprint() -> str:
    package = Path(__file__).parent.parent
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for pattern in _COMPILED_SOURCE:
        for path in sorted(package.glob(pattern)):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:20]


def cache_folder() -> Path:
    user = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    return Path(os.environ.get("HGGLS_CACHE_DIR") or user / "hggls") / fingerprint()


class _Locator:
    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "_Locator":
        return cls()

    def get_cache_path(self) -> str:
        return str(cache_folder())

    def ensure_cache_path(self) -> None:
        cache_folder().mkdir(parents=True, exist_ok=True)

    def get_source_stamp(self) -> str:
        return fingerprint()

    def get_disambiguator(self) -> str:
        return "0"


class _Storage(CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = (_Locator,)


class TolerantCache(FunctionCache):  # type: ignore[misc]
    """A cache that is damaged, full or read-only costs a compile and nothing else."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return self._load(signature, context)
        except Exception:  # unpickling a damaged file can raise anything
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(signature, result)

    def _load(self, signature: Any, context: Any) -> Any:
        return super().load_overload(signature, context)


class SourceKeyedCache(TolerantCache):
    _impl_class = _Storage

    def _load(self, signature: Any, context: Any) -> Any:
        # The public method first spends half a second importing numba's library, which no kernel links to.
        return self._load_overload(signature, context)

    def holds(self, signature: Any, context: Any) -> bool:
        try:
            return self._index_key(signature, context.codegen()) in self._cache_file._load_index()
        except Exception:
            return False
