import re
from datetime import UTC, datetime

from adapters.airport_file import parse_airport
from adapters.airport_file.summary import airport_warnings, flight_warnings
from adapters.airport_file.template import Outline, write_template
from dispatcher.airport.stands import as_name
from dispatcher.flights import Flight
from tests.support.airports import example_airport


def template(**changes):
    outline = {"name": "Test", "code": "TST", "timezone": "UTC", "carousels": ["1", "2"], "remote_infeeds": 1}
    return write_template(Outline(**outline | changes, direct_infeeds=True))


def test_stands_are_grouped_by_pier_and_written_as_ranges():
    airport = parse_airport(template(stands=["N3", "n01", "N2", "N9", "204", "205L", "7", "S*"]), "new")
    zones = {zone.id: zone.stands for zone in airport.zones}
    assert zones == {"200s": ("204", "205L"), "apron": ("7",), "N": ("N1-N3", "N9"), "S": ("S*",)}


def test_any_text_stays_text():
    name, stands = 'The "Old" \\ {field}', ["12-1", "1-2", "A*", "[x", '"]', "Süd 4"]
    airport = parse_airport(template(name=name, stands=[as_name(stand) for stand in stands]), "new")
    assert airport.name == name
    assert all(map(airport.knows_stand, stands))
    assert not any(map(airport.knows_stand, ["1", "A1"]))


def test_the_settings_in_comments_work_when_switched_on():
    airport = parse_airport(re.sub(r"(?m)^# (?=\w+ = |\[\[)", "", template()), "new")
    assert (len(airport.rules), airport.passengers.walk_cost, len(airport.bag_estimates.seats)) == (2, 0.001, 2)
    assert list(airport_warnings(airport)) == []


def test_rules_that_leave_a_flight_no_carousel_get_a_warning():
    customs = {"name": "Customs", "international": True, "halls": ["B"]}
    home = {"name": "Home", "international": False, "halls": ["A"]}
    airport = example_airport("hub", rules=[customs, home, {"name": "Desk", "airlines": ["ZQ"], "carousels": ["2"]}])
    assert list(airport_warnings(airport)) == ["a flight that meets both 'Customs' and 'Desk' has no belt"]
    flight = Flight("ZQ1_2026-03-02", "ZQ1", datetime(2026, 3, 2, tzinfo=UTC), stand="X9", international=True)
    assert list(flight_warnings([flight], airport)) == [
        "the rules leave no belt for ZQ1_2026-03-02",
    ]
