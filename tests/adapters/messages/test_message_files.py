import json

import pytest

from adapters.messages.files import is_message_file, read_message_flights, read_messages
from dispatcher.errors import InputError
from tests.support.aidx import SCHEDULED, at, leg, message, stand, status
from tests.support.airports import example_airport

AIRPORT = example_airport()
DECLARATION = '<?xml version="1.0"?>\n'
NEWS = [
    message(leg(stand("S2"), status("SQ")), sent="2026-03-02T09:00:00Z"),
    message(leg(SCHEDULED, stand("N1"), at("ONB", "EST", "10:20")), sent="2026-03-02T07:00:00Z"),
    message(leg(status("DX")), leg(origin="TRM", to="KIX"), leg(number="7"), sent="2026-03-02T08:00:00Z"),
]
EVENT = {"type": "eta", "flight": "ZQ412", "scheduled": "2026-03-02T18:00"}


@pytest.fixture(params=["folder", "log", "utf-16"])
def saved_feed(request, tmp_path):
    if request.param == "folder":
        for number, text in enumerate(NEWS):
            (tmp_path / f"{number}.xml").write_text(text)
        (tmp_path / "notes.txt").write_text("not a message")
        return tmp_path
    path = tmp_path / "feed.log"
    path.write_text("".join(DECLARATION + text for text in NEWS), "utf-8" if request.param == "log" else "utf-16")
    return path


def test_messages_merge_into_flights_in_the_order_of_sending(saved_feed):
    assert is_message_file(saved_feed)
    (flight,), notices = read_message_flights(saved_feed, AIRPORT)
    assert (flight.id, flight.stand, flight.status) == ("ZQ412_2026-03-02", "S2", "expected")
    assert f"{flight.arrival:%H:%M}" == "10:20"
    assert notices == [f"{saved_feed}: skipped departures: 1", f"{saved_feed}: no message gives a time for ZQ7"]


@pytest.mark.parametrize(
    "write", [lambda events: json.dumps(events, indent=1), lambda e: "\n".join(map(json.dumps, e))]
)
def test_of_events_without_sent_at_the_later_in_the_file_wins(tmp_path, write):
    path = tmp_path / "events.json"
    path.write_text(write([EVENT | {"time": "2026-03-02T18:40"}, EVENT | {"time": "2026-03-02T18:10"}]))
    assert is_message_file(path)
    (flight,), _ = read_message_flights(path, AIRPORT)
    assert f"{flight.arrival:%H:%M}" == "10:10"


@pytest.mark.parametrize("text", ["flight,scheduled\n", '[{"flight": "ZQ1", "type": "A320"}]', ""])
def test_a_flights_file_is_no_message_file(tmp_path, text):
    (tmp_path / "flights").write_text(text)
    assert not is_message_file(tmp_path / "flights")


def test_all_errors_come_at_once_with_their_places(tmp_path):
    (tmp_path / "a.xml").write_text(message(leg(SCHEDULED), leg(day="soon")))
    (tmp_path / "b.jsonl").write_text(f"{json.dumps(EVENT)}\n\n{{oops}}\n")
    with pytest.raises(InputError, match=r"a.xml: FlightLeg 2 .*\n.*b.jsonl: line 1: time.*\n.*b.jsonl: line 3: not"):
        read_messages(tmp_path, AIRPORT)


def test_messages_of_another_airport_point_to_the_code(tmp_path):
    (tmp_path / "a.xml").write_text(message(leg(SCHEDULED, to="LGW")))
    flights, notices = read_message_flights(tmp_path, AIRPORT)
    assert flights == []
    assert "no leg arrives at TRM" in notices[-1]


@pytest.mark.parametrize(
    ("text", "holds_events"),
    [
        ('[{"flight": "ZQ1", "times": [{"type": "ETA", "at": "2026-04-14T07:45"}]}]', False),
        ('{"arrivals": [{"flight": "ZQ1", "type": "ETA"}]}', False),
        ('[{"note": "{\\"", "crew": {"count": 4}, "type": "eta"}]', True),
    ],
)
def test_only_a_type_of_the_outermost_objects_marks_events(tmp_path, text, holds_events):
    (tmp_path / "a.json").write_text(text)
    assert is_message_file(tmp_path / "a.json") == holds_events
