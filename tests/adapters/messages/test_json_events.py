import json
from datetime import UTC, datetime
from random import Random

import pytest

from adapters.messages import CommandError, excerpt, parse_command, parse_events
from dispatcher.limits import MAX_EVENTS_PER_MESSAGE, MAX_MESSAGE_BYTES, MAX_NESTING
from tests.support.airports import example_airport
from tests.support.junk import damaged_bytes, damaged_value

AIRPORT = example_airport()
NOW = datetime(2025, 12, 18, 21, 0, tzinfo=UTC)
ETA = {
    "type": "eta",
    "flight": "CX300",
    "scheduled": "2025-12-19T06:00+08:00",
    "time": "2025-12-19T06:12+08:00",
    "stand": "N5",
    "bags": 212,
    "international": True,
}
CLOSE = {"type": "close", "request_id": "r1", "carousel": "4", "from": "2025-12-19T06:00"}


def parse(value):
    return parse_events(value if isinstance(value, bytes) else json.dumps(value).encode(), AIRPORT, NOW)


def test_an_event_without_sent_at_is_stamped_on_receipt():
    (event,) = parse(ETA).events
    assert (event.estimated, event.sent_at) == (datetime(2025, 12, 18, 22, 12, tzinfo=UTC), NOW)
    assert (event.flight, event.stand, event.bags, event.international) == ("CX300", "N5", 212, True)


@pytest.mark.parametrize(
    "changes",
    [
        {"scheduled": "2025-12-19 06:00", "time": "2025-12-18T22:12:00.000Z"},
        {"type": "ETA", "flight": "cx 300", "stand": " N5 "},
        {"bags": "212", "international": "I"},
        {"bags": 212.0, "sent_at": None, "on_block": "", "status": "boarding"},
        {"carousel": 4, "crew": {"captain": 1}},
    ],
)
def test_other_spellings_give_the_same_event(changes):
    assert parse(ETA | changes) == parse(ETA)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(encoding):
    payload = json.dumps(ETA | {"origin": "Málaga"}, ensure_ascii=False).encode(encoding)
    assert [event.origin for event in parse(payload).events] == ["Málaga"]


def test_24_00_is_the_end_of_the_day():
    assert parse(ETA | {"time": "2025-12-19T24:00"}) == parse(ETA | {"time": "2025-12-20T00:00+08:00"})


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"bags": float("nan")}, "bags: must be a finite number, not nan"),
        ({"bags": -3}, "bags: must be at least 0, not -3"),
        ({"bags": 10**6}, "bags: must be at most 3000, not 1000000"),
        ({"bags": True}, "bags: must be a number, not true"),
        ({"passengers": 1.5}, "passengers: must be a whole number, not 1.5"),
        ({"international": "perhaps"}, "international: must be true or false, not 'perhaps'"),
        ({"flight": "CX/#"}, "flight: a flight number cannot contain '/', as 'CX/#' does"),
        ({"scheduled": None}, "scheduled: is missing"),
        ({"time": None}, "time: is missing, and an event of type eta needs it"),
        ({"time": "06:12"}, "time: must be a date and time such as 2025-12-19T06:00+08:00, not '06:12'"),
        ({"time": "2026-12-19T16:12"}, "time: 2026-12-19 is more than 7 days from the schedule"),
        ({"sent_at": "9999-01-01T00:00Z"}, "sent_at: must lie in the years 2000 to 2099, not in 9999"),
    ],
)
def test_a_bad_value_is_refused_by_name(changes, reason):
    parsed = parse(ETA | changes)
    assert (parsed.events, parsed.rejected) == ([], [reason])


def test_a_bad_entry_does_not_lose_the_others():
    parsed = parse([ETA, ETA | {"type": "landed"}, 7, ETA | {"flight": "CX301"}])
    assert [event.flight for event in parsed.events] == ["CX300", "CX301"]
    assert [reason[:28] for reason in parsed.rejected] == [
        "event at index 1: type: must",
        "event at index 2: an event m",
    ]


def test_a_long_list_in_a_field_is_refused_at_its_first_mistake():
    (reason,) = parse(ETA | {"cleared": [0] * 1000}).rejected
    assert reason.count("cleared") == 1


def test_a_flood_of_bad_entries_is_summed_up():
    assert parse([0] * 1000).rejected[100:] == ["900 more entries of this message were rejected"]


@pytest.mark.parametrize(
    ("payload", "reason"),
    [
        (b"", "empty"),
        (b"{'type': 1}", "not valid JSON"),
        (b" " * (MAX_MESSAGE_BYTES + 1), "the limit is 8 MB"),
        (b"[" * 100_000, "nested deeper"),
        (b"[" * (MAX_NESTING + 1) + b"]" * (MAX_NESTING + 1), "nested deeper"),
        (b"9" * 10_000, "too many digits"),
        (json.dumps([{}] * (MAX_EVENTS_PER_MESSAGE + 1)).encode(), "the limit is 10,000"),
    ],
    ids=["empty", "quotes", "size", "unclosed", "nesting", "digits", "entries"],
)
def test_a_message_that_is_bad_as_a_whole(payload, reason):
    (rejection,) = parse(payload).rejected
    assert reason in rejection


def test_junk_is_read_or_cleanly_refused():
    random, rejections = Random(2), []
    sound = ETA | {"sent_at": "2025-12-19T05:00", "origin_date": "2025-12-18", "status": "x", "cleared": ["stand"]}
    for _ in range(1500):
        for junk in (damaged_value(sound, random), damaged_bytes(json.dumps(sound).encode(), random)):
            parsed = parse(junk)
            assert len(parsed.events) + len(parsed.rejected) == 1 or junk == []
            assert all(event.model_dump_json() for event in parsed.events)
            rejections += parsed.rejected
    assert len(rejections) > 1500
    assert all(reason.isprintable() and len(reason) < 1000 for reason in rejections)


def test_an_excerpt_is_short_and_harmless():
    assert excerpt(b"\x1b[2J\xff" + b"x" * 999) == " [2J\ufffd" + "x" * 195


def test_a_time_in_a_command_is_local_unless_it_has_an_offset():
    command = parse_command(json.dumps(CLOSE).encode(), AIRPORT)
    assert (command.carousel, command.start) == ("4", datetime(2025, 12, 18, 22, tzinfo=UTC))


@pytest.mark.parametrize(
    ("fields", "reason", "request_id"),
    [
        ({"type": "set_weight", "request_id": "r1", "weight": 7}, "weight: must be at most 1", "r1"),
        ({"type": "reboot", "request_id": "r1"}, "type: must be one of 'select'", "r1"),
        ({"request_id": "r1"}, "type: is missing", "r1"),
        (CLOSE | {"request_id": "a/#"}, "request_id: ", None),
        ([CLOSE], "a command must be a JSON object, not [{", None),
    ],
)
def test_a_bad_command_keeps_its_request_id_if_that_is_safe(fields, reason, request_id):
    with pytest.raises(CommandError) as caught:
        parse_command(json.dumps(fields).encode(), AIRPORT)
    assert str(caught.value).startswith(reason)
    assert caught.value.request_id == request_id


def test_a_command_that_is_no_json_is_refused_with_the_place():
    with pytest.raises(CommandError, match="line 1"):
        parse_command(b'{"type": "close",', AIRPORT)


def test_junk_commands_are_read_or_cleanly_refused():
    random, refusals = Random(3), []
    for _ in range(1000):
        try:
            parse_command(json.dumps(damaged_value(CLOSE | {"until": "2025-12-19T09:00"}, random)).encode(), AIRPORT)
        except CommandError as error:
            refusals.append(str(error))
    assert len(refusals) > 500
    assert all(reason.isprintable() and len(reason) < 1000 for reason in refusals)
