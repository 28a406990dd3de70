import sys
import tomllib
from pathlib import Path

import pytest

from adapters.cli import COMMANDS, main
from tests.support.command_line import command_line


@pytest.fixture
def output(monkeypatch, capsys):
    def run(*words):
        monkeypatch.setattr(sys, "argv", ["dispatcher", *words])
        with pytest.raises(SystemExit) as stopped:
            main()
        assert stopped.value.code == 0
        return capsys.readouterr().out

    return run


def test_the_version_is_the_projects(output):
    project = tomllib.loads((Path(__file__).parents[3] / "pyproject.toml").read_text())["project"]
    assert output("--version") == f"dispatcher {project['version']}\n"


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_shows_no_type_beside_a_flag(output, command):
    text = output(*command.split(), "--help")
    assert "Usage" in text
    assert "<bool" not in text.lower()


@pytest.mark.parametrize("words", [["export"], ["migrate", "state"], ["run"]])
def test_an_address_without_its_flag_is_refused_and_its_password_not_shown(monkeypatch, capsys, words):
    status, out, err = command_line(monkeypatch, capsys)(*words, "postgresql://me:hunter2@127.0.0.1/bags")
    assert (status, "--state" in err, "hunter2" in out + err) == (2, True, False)
