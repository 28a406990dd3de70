import os
import resource
import stat
from contextlib import ExitStack

import pytest

from adapters.journal.lock import locked
from dispatcher.errors import InputError


def test_a_new_folder_is_its_owners_alone(tmp_path):
    folder = tmp_path / "state" / "TRM"
    with locked(folder):
        assert stat.S_IMODE(folder.stat().st_mode) == 0o700


def test_a_folder_in_use_is_refused_with_its_holders_id_until_it_is_freed(tmp_path):
    (tmp_path / "lock").write_text("123456789")  # left by a crash
    for _ in range(2):
        with locked(tmp_path), pytest.raises(InputError, match=rf"in use.* {os.getpid()}\)"), locked(tmp_path):
            pass
        assert (tmp_path / "lock").read_text() == str(os.getpid())


def test_a_folder_in_use_is_refused_whatever_its_lock_file_holds(tmp_path):
    with locked(tmp_path):
        (tmp_path / "lock").write_bytes(b"\xff" * 5000)
        with pytest.raises(InputError, match=r"in use.*process \S{1,20}\)"), locked(tmp_path):
            pass


def test_a_folder_is_locked_even_if_the_process_id_cannot_be_written(tmp_path):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    with ExitStack() as stack:
        resource.setrlimit(resource.RLIMIT_FSIZE, (0, limits[1]))  # writes fail, as on a full disk
        try:
            stack.enter_context(locked(tmp_path))
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        with pytest.raises(InputError, match="process unknown"), locked(tmp_path):
            pass


def test_a_file_in_the_folders_place_is_named(tmp_path):
    (tmp_path / "state").touch()
    with pytest.raises(InputError, match=r"state: .*File exists"), locked(tmp_path / "state"):
        pass
