import importlib.util

import pytest
from numba.core import caching

from dispatcher.outbound import jit

SOURCE = "from dispatcher.outbound.jit import kernel\n@kernel\ndef twice(x):\n    return 2 * x\n"


@pytest.fixture
def was_cached(tmp_path, monkeypatch):
    """Imports a module afresh, as a new process would, and tells whether its function came from the cache."""
    monkeypatch.setattr(caching.config, "CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "kernel.py").write_text(SOURCE)

    def run():
        jit._fingerprint.cache_clear()
        spec = importlib.util.spec_from_file_location("kernel", tmp_path / "kernel.py")
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(importlib.sys.modules, "kernel", module)
        spec.loader.exec_module(module)
        assert module.twice(21) == 42
        return bool(module.twice.stats.cache_hits)

    return run


def test_the_cache_holds_until_it_is_damaged_or_a_neighbour_changes(was_cached, tmp_path):
    assert [was_cached(), was_cached()] == [False, True]
    for path in (tmp_path / "cache").rglob("*.nb?"):
        path.write_bytes(b"damaged")
    assert [was_cached(), was_cached()] == [False, True]
    (tmp_path / "neighbour.py").write_text("x = 1")
    assert not was_cached()


def test_without_a_folder_to_write_to_it_compiles(was_cached, tmp_path, monkeypatch):
    for name in ("cache", "__pycache__", "home"):
        (tmp_path / name).write_text("a file, so no folder can be made here")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    assert [was_cached(), was_cached()] == [False, False]
