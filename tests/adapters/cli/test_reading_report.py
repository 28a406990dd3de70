import pytest
from typer import Typer
from typer.testing import CliRunner

from adapters.airport_file import read_airport
from adapters.cli.commands import check, init
from tests.support.aidx import SCHEDULED, leg, message

EXPORT = """\
A/D,Flt No,From,Sched,Remark,Term,Cargo,Seats
A,ZQ1,KIX,2026-04-14T06:00+08:00,At gate 06:09,2,N,180
D,ZQ2,KIX,2026-04-14T07:00+08:00,,2,N,180
A,ZQ3,SIN,2026-04-14T08:00+08:00,Cancelled,2,N,180
A,ZQ4,ANC,2026-04-14T09:00+08:00,,2,Y,0
A,ZQ5,BKK,2026-04-14T10:00+08:00,,1,N,180
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "export.csv").write_text(EXPORT)

    def invoke(module, line):
        app = Typer()
        app.command()(module.command)
        return CliRunner().invoke(app, line.split())

    return invoke


def test_check_shows_the_reading_before_there_is_an_airport(run):
    result = run(check, "--flights export.csv --terminal 2")
    lines = [" ".join(line.split()) for line in result.stdout.splitlines()]
    assert result.exit_code == 0
    assert {"Flt No flight ZQ1", "Seats not used 180", "Of 5 rows, 1 are kept as arrivals."} <= set(lines)
    assert {f"left out: 1 {why}" for why in ("departures", "cancelled", "at another terminal")} <= set(lines)
    assert "ZQ1_2026-04-14 KIX 2026-04-14 06:00 - 2026-04-14 06:09 - 2 - - -" in lines
    assert result.stderr.splitlines()[-1].startswith("warning: export.csv: every flight would get the default bags")


def test_check_shows_the_columns_of_a_file_with_mistakes(run, tmp_path):
    (tmp_path / "export.csv").write_text(EXPORT.replace("T10:00", "T25:00"))
    result = run(check, "--flights export.csv")
    assert "Taken for" in result.stdout
    assert "row 6, column 'Sched'" in str(result.exception)


def test_check_reads_messages_without_an_airport(run, tmp_path):
    (tmp_path / "leg.xml").write_text(message(leg(SCHEDULED)))
    assert "1 are kept as arrivals" in run(check, "--flights leg.xml").stdout


@pytest.mark.parametrize("content", [EXPORT, '<l><f flight="ZQ1" sta="2026-04-14 06:00" terminal="2"/></l>'])
def test_init_takes_a_file_without_stands_and_keeps_the_terminal(run, tmp_path, content):
    (tmp_path / "list.xml").write_text(content)
    assert run(init, "--code TRM --timezone Asia/Hong_Kong --flights list.xml --terminal 2").exit_code == 0
    airport = read_airport(tmp_path / "airport.toml")
    assert (len(airport.zones), airport.terminals) == (1, ("2",))
    assert "warning: list.xml: every flight gets the default of 100 bags" in run(check, "--flights list.xml").stderr
