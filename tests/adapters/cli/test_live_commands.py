"""`demo`, `feed` and `export`, as a person runs them."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
from datetime import date

import pytest

from adapters.airport_file import read_airport
from adapters.flights_file import flights_csv, read_flights
from benchmarks.commitments import check_commitments
from dispatcher.traffic import generate_day
from tests.support.command_line import command_line
from tests.support.daemon import FRUGAL, request
from tests.support.mosquitto import Listener, Mosquitto, free_port, wait_until
from tests.support.terminal import AIRPORT, ROOT, Terminal, order, wait_online

# On a busy machine, the time limit of a shutdown would cut the tidying short.
UNHURRIED = (
    "from adapters.cli import main; from adapters.daemon.process import lifetime; "
    "lifetime._FORCED_EXIT_SECONDS = 60; main()"
)


@pytest.fixture
def dispatcher(monkeypatch, capsys):
    return command_line(monkeypatch, capsys)


def test_the_demo_shows_flights_landing_and_leaves_nothing_behind(tmp_path):
    out, scratch = tmp_path / "out", tmp_path / "scratch"
    scratch.mkdir()
    with socket.create_server(("127.0.0.1", 0)) as taken, out.open("w") as output:
        port = str(taken.getsockname()[1])
        places = {"TMPDIR": str(scratch), "XDG_STATE_HOME": str(scratch), "DISPATCHER_BROKER__EMBEDDED_PORT": port}
        command = [sys.executable, "-c", UNHURRIED, "demo", "--http", "127.0.0.1:0", "--speed", "300"]
        demo = subprocess.Popen(command, stdout=output, env=os.environ | FRUGAL | places)
        try:
            wait_until(lambda: re.search(r"(\w+) +planned .*\1 +committed", out.read_text(), re.DOTALL), timeout=300)
            console = re.search(r"Console: (\S+)", out.read_text())[1]
            wait_until(lambda: len(json.loads(request(f"{console}api/plan")[1])["assignments"]) > 10)
            demo.send_signal(signal.SIGINT)
            assert demo.wait(60) == 0
        finally:
            demo.kill()
    assert not list(scratch.glob("*dispatcher*"))


def test_a_day_that_is_fed_can_be_exported_with_its_carousels(tmp_path, dispatcher):
    airport = read_airport(AIRPORT)
    flights = generate_day(airport, date(2024, 2, 29), flights=30)
    (tmp_path / "day.csv").write_text(flights_csv(flights, airport.tz))
    landed = {flight.id: flight for flight in flights if flight.on_block}
    with Mosquitto(tmp_path) as broker, Listener(broker.port) as listener, Terminal(tmp_path, broker.url) as terminal:
        wait_online(listener)
        fed = dispatcher("feed", tmp_path / "day.csv", "--airport", AIRPORT, "--broker", broker.url, "--speed", 90_000)
        assert fed.status == 0, fed.err
        assert order(listener, "behind-the-last-event", "set_weight", weight=0.5)["ok"]
        wait_until(lambda: not check_commitments(listener.messages, set(landed)).missing)
        assert dispatcher("export", "--state", terminal.state, "--out", tmp_path / "export.csv").status == 0
    assert check_commitments(listener.messages, set(landed)).is_clean
    shown = [json.loads(payload) for topic, payload in listener.messages if f"{ROOT}/assignments/" in topic and payload]
    carousels = {entry["id"]: entry["carousel"] for entry in shown}
    exported = read_flights(tmp_path / "export.csv", airport).flights
    assert {each.id: (each.on_block, each.bags, each.recorded_carousel) for each in exported if each.on_block} == {
        each.id: (each.on_block, each.bags, carousels[each.id]) for each in landed.values()
    }


def test_feed_plays_a_plain_xml_list_of_flights(tmp_path, dispatcher):
    flights = "".join(f"<row><flight>XA{n}</flight><scheduled>2031-03-04T12:0{n}</scheduled></row>" for n in (1, 2))
    (tmp_path / "day.xml").write_text(f"<rows>{flights}</rows>")
    with Mosquitto(tmp_path) as broker:
        fed = dispatcher("feed", tmp_path / "day.xml", "--airport", AIRPORT, "--broker", broker.url, "--speed", 0)
    assert fed.status == 0, fed.err
    assert re.match(r"Sent [1-9]", fed.out)


def test_feed_says_when_there_is_no_broker(tmp_path, dispatcher):
    (tmp_path / "day.csv").write_text("flight,scheduled\nXA1,2031-03-04T12:00\n")
    fed = dispatcher("feed", tmp_path / "day.csv", "--airport", AIRPORT, "--broker", f"127.0.0.1:{free_port()}")
    assert (fed.status, fed.out) == (2, "")
    assert "no connection to the broker" in fed.err
