import os
import shutil
import subprocess
import sys
from pathlib import Path

import hggls

PROBE = """
from hggls.native.jit import is_ready, make_ready
from hggls.search.worker import read_best
before = is_ready(read_best)
make_ready(read_best)
print(before, is_ready(read_best))
"""


def was_cached(install, cache):
    """Readies one small kernel in a new process, which must succeed."""
    environment = os.environ | {"HGGLS_CACHE_DIR": str(cache)}
    run = subprocess.run([sys.executable, "-c", PROBE], cwd=install, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    before, after = run.stdout.split()
    assert after == "True"
    return before == "True"


def test_the_cache_notices_a_change_in_another_file_and_survives_damage(tmp_path):
    shutil.copytree(Path(hggls.__file__).parent, tmp_path / "hggls")
    cache = tmp_path / "cache"
    assert not was_cached(tmp_path, cache)
    assert was_cached(tmp_path, cache)

    for stored in cache.rglob("*.nb?"):
        stored.write_bytes(b"damaged")
    assert not was_cached(tmp_path, cache)
    assert was_cached(tmp_path, cache)

    with (tmp_path / "hggls/engine/solution_store.py").open("a") as source:
        source.write("# upgraded\n")
    assert not was_cached(tmp_path, cache)


def test_a_cache_that_cannot_be_written_costs_only_a_compile(tmp_path):
    (tmp_path / "file").touch()
    assert not was_cached(Path(hggls.__file__).parents[1], tmp_path / "file" / "cache")
