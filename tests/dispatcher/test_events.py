from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from dispatcher.events import Event

TEN = datetime(2026, 3, 2, 10, tzinfo=UTC)
LATER = datetime(2026, 3, 2, 10, 12, tzinfo=UTC)


def event(**fields):
    return Event(**{"type": "schedule", "flight": "ZQ412", "scheduled": TEN, "sent_at": TEN} | fields)


@pytest.mark.parametrize(
    ("kind", "facts"),
    [
        ("schedule", {}),
        ("eta", {"estimated": LATER}),
        ("touchdown", {"touchdown": LATER, "status": "expected"}),
        ("on_block", {"on_block": LATER, "status": "expected"}),
        ("cancelled", {"status": "cancelled"}),
        ("diverted", {"status": "diverted"}),
    ],
)
def test_type_and_time_become_facts(kind, facts):
    assert event(type=kind, time=LATER).named() == {"scheduled": TEN, **facts}


def test_zero_and_false_are_facts_but_blanks_are_not():
    named = event(bags=0, international=False, stand=" ", origin=None, cleared=["aircraft"]).named()
    assert named == {"scheduled": TEN, "bags": 0, "international": False, "aircraft": None}


def test_it_survives_storage():
    original = event(type="eta", time=LATER, scheduled=None, origin_date="2026-03-01", cleared=["stand"], bags=0)
    assert Event.model_validate_json(original.model_dump_json(exclude_defaults=True)) == original


@pytest.mark.parametrize(
    ("kind", "clock", "sent", "expected"),
    [
        ("on_block", "01:20", "01:20", "01:20"),
        ("on_block", "01:20", "00:21", "00:20"),
        ("on_block", "01:10", "00:50", "00:10"),
        ("eta", "01:40", "00:55", "01:40"),
        ("eta", "01:40", "00:05", "00:40"),
    ],
)
def test_a_time_in_the_repeated_hour_is_read_by_when_it_was_sent(kind, clock, sent, expected):
    fields = {"type": kind, "flight": "BA1", "scheduled": "2025-10-26T00:50", "time": f"2025-10-26T{clock}"}
    read = Event.model_validate(
        fields | {"sent_at": f"2025-10-26T{sent}Z"}, context={"zone": ZoneInfo("Europe/London")}
    )
    assert f"{read.time:%H:%M}" == expected
    assert read.time in read.named().values()


def test_a_border_event_names_no_flight_and_survives_storage():
    border = Event(type="border", minutes=22, sent_at=TEN, flight="+", bags=-1)
    assert Event.model_validate_json(border.model_dump_json(exclude_defaults=True)) == border
    assert (border.flight, border.minutes, event(minutes="many").minutes) == ("", 22, None)
    with pytest.raises(ValueError, match="minutes: is missing"):
        Event(type="border", sent_at=TEN)
