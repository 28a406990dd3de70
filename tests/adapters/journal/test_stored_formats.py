"""Journals that released versions wrote. Every later version must open them: never make them anew.

Each holds generated flights at noon: XA1 committed, XA2 pinned to carousel 6, XA3 beyond the window, carousel 5 closed,
the weight at 0.55, and the morning's history. From format 2 on, XC1 has a first bag, a terminal and the codeshare ZZ77,
XC2 is kept until 13:30, XC3 was finished by a person, XC4 has its last bag, and the border is set to 22 minutes.
`postgresql-1.sql` is a dump of the same as format 2.
"""

import csv
import shutil
from pathlib import Path

import psycopg
import pytest

from adapters.flights_file import flights_csv
from adapters.journal import schema
from adapters.journal.address import DatabaseAddress
from adapters.journal.history import read_history
from adapters.journal.postgres import schema as postgres
from tests.support.mosquitto import Listener, Mosquitto
from tests.support.terminal import ROOT, Terminal, assignment, entry_of, event, order, tell, wait_online

FIXTURES = Path(__file__).with_name("fixtures")


@pytest.fixture(params=["format-1", "format-2", "postgresql-1.sql"])
def stored(request, tmp_path):
    """Its name, and where it has been put."""
    if not request.param.endswith(".sql"):
        return request.param, shutil.copytree(FIXTURES / request.param, tmp_path / "state")
    url = request.getfixturevalue("database_url")
    with psycopg.connect(url) as connection:
        connection.execute((FIXTURES / request.param).read_text())
    return request.param, url


def test_every_format_has_its_fixture_and_both_journals_get_each_migration():
    assert (FIXTURES / f"format-{len(schema.MIGRATIONS)}").is_dir()
    assert (FIXTURES / f"postgresql-{len(postgres.MIGRATIONS)}.sql").is_file()
    assert len(schema.MIGRATIONS) == len(postgres.MIGRATIONS) + 1


def test_a_stored_journal_opens_with_all_that_it_held(tmp_path, stored):
    name, state = stored
    has_bag_times = name != "format-1"
    with (
        Mosquitto(tmp_path) as broker,
        Listener(broker.port) as listener,
        Terminal(tmp_path, broker.url, state=state, postgresql={"takeover_seconds": 60}) as terminal,
    ):
        wait_online(listener)
        plan = listener.wait(f"{ROOT}/plan")
        committed, pinned = entry_of(plan, "XA1"), entry_of(plan, "XA2")
        assert (committed["state"], committed["carousel"], committed["infeed"]) == ("committed", "3", "R2")
        assert (pinned["state"], pinned["carousel"], plan["weight"]) == ("pinned", "6", 0.55)
        assert not terminal.faults()
        assert [entry["command"]["type"] for entry in terminal.get("/api/audit")] == [
            *(["set_border", "finish", "keep"] if has_bag_times else []),
            "set_weight",
            "close",
            "pin",
            "pin",
        ]
        if has_bag_times:
            board = {flight["flight"]: flight for flight in terminal.get("/api/board")["flights"]}
            assert {"XC1", "XC2", "XC3", "XC4", "ZZ77"} & board.keys() == {"XC1", "XC2", "XC4"}
            assert (board["XC1"]["first_bag"], board["XC1"]["terminal"]) == ("2031-03-04T11:59:00+08:00", "2")
            assert board["XC2"]["kept_until"] == "2031-03-04T13:30:00+08:00"
            assert board["XC4"]["last_bag_basis"] == "actual"
            assert terminal.get("/api/board")["learnt"]["border_minutes"]["value"] == 22
        assert order(listener, "weight", "set_weight", weight=0.55) == {"ok": True}
        assert "closed" in order(listener, "new", "pin", id="XA2_2031-03-04", carousel="5")["error"]
        tell(listener, event("schedule", "XA4", 700, sent=300))
        assert listener.wait(assignment("XA3"))["state"] == "planned"
    place = state if isinstance(state, Path) else DatabaseAddress.parse(state)
    flights = {flight.number: flight for flight in read_history(place)[1]}
    assert len(flights) > 10
    assert flights["XA1"].recorded_carousel == "3"
    assert flights["XA1"].recorded_infeed == "R2"


def test_export_writes_the_bag_times_and_the_terminal(tmp_path):
    airport, flights = read_history(shutil.copytree(FIXTURES / "format-2", tmp_path / "state"))
    rows = {
        row["flight"]: row for row in csv.DictReader(flights_csv(flights, airport.tz).lstrip("\ufeff").splitlines())
    }
    assert (rows["XC1"]["terminal"], rows["XC1"]["last_bag"]) == ("2", "")
    assert ["11:48" in rows["XC4"]["first_bag"], "11:58" in rows["XC4"]["last_bag"]] == [True, True]
