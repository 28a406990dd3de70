"""The `dispatcher` command, run in this process."""

import json
import sys
from typing import NamedTuple

import pytest

from adapters.cli import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


def command_line(monkeypatch, capsys):
    def run(*words):
        monkeypatch.setattr(sys, "argv", ["dispatcher", *map(str, words)])
        with pytest.raises(SystemExit) as ended:
            main()
        return Outcome(ended.value.code, *capsys.readouterr())

    return run
