from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from dispatcher.errors import InputError
from dispatcher.flight_numbers import FlightIds, airline_of, normalise, number_key

ZONE = ZoneInfo("Asia/Hong_Kong")


def local(text):
    return datetime.fromisoformat(text).replace(tzinfo=ZONE)


@pytest.mark.parametrize(
    ("written", "number", "key", "airline"),
    [
        (" cx\xa0300 ", "CX300", "CX300", "CX"),
        ("CX-0300", "CX0300", "CX300", "CX"),
        ("qf029", "QF029", "QF29", "QF"),
        ("9c 8501", "9C8501", "9C8501", "9C"),
        ("U2 0012 d", "U20012D", "U212D", "U2"),
        ("cpa300", "CPA300", "CX300", "CPA"),
        ("zzz300", "ZZZ300", "ZZZ300", "ZZZ"),
        ("gvfiz", "GVFIZ", "GVFIZ", ""),
        ("<img src=x>", "<img src=x>", "<IMG SRC=X>", ""),
    ],
)
def test_spellings(written, number, key, airline):
    assert normalise(written) == normalise(number) == number
    assert (number_key(number), airline_of(number)) == (key, airline)


@pytest.mark.parametrize("name", ["", "  ", "CX/300", "CX+", "#", "CX\x00", "CX\ud800", "CX\uffff", "C" * 49])
def test_a_number_that_could_break_a_topic_is_refused(name):
    with pytest.raises(InputError, match="flight number"):
        normalise(name)


def test_the_flight_heard_of_second_gets_the_suffix():
    ids = FlightIds(ZONE)
    assert ids.id_of("HX772", local("2025-12-20T21:35")) == "HX772_2025-12-20"
    assert ids.id_of("HX772", local("2025-12-20T03:05")) == "HX772_2025-12-20_2"
    assert ids.id_of("HX0772", local("2025-12-20T03:20")) == "HX772_2025-12-20_2"
    assert ids.id_of("HX772", local("2025-12-21T21:35")) == "HX772_2025-12-21"


@pytest.mark.parametrize(("retimed", "same"), [("2025-12-21T05:50", True), ("2025-12-21T05:51", False)])
def test_a_flight_retimed_by_up_to_six_hours_keeps_its_id_across_midnight(retimed, same):
    ids = FlightIds(ZONE)
    assert (ids.id_of("CX1", local("2025-12-20T23:50")) == ids.id_of("CX1", local(retimed))) is same
