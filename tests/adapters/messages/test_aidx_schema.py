"""Outgoing AIDX keeps to IATA's schema.

Set AIDX_SCHEMA to IATA_AIDX_FlightLegNotifRQ.xsd of github.com/iata/standards to validate against that file too.
"""

import os
import re
from datetime import UTC, date, datetime
from itertools import product
from xml.etree import ElementTree

import pytest

from adapters.messages import carousel_message
from dispatcher.flight_numbers import normalise
from dispatcher.flights import Flight
from tests.support.airports import example_airport
from tests.support.deployment import run

NOON = datetime(2026, 3, 2, 12, tzinfo=UTC)
NUMBERS = "CX300", "VS808P", "3K1", "CPA0300", "CX00300", "CX12345", "CX12345A", "N123AB", "12", "Ärzte <1> & 2"
ORIGINS = None, "KIX", "RJBB", "kix", "A12", "Osaka", "大阪府"

AIRLINE, AIRPORT, DAY = "[A-Z]{2,3}|[A-Z][0-9]|[0-9][A-Z]", "[A-Z]{3,4}", r"\d{4}-\d\d-\d\d"
# Each identifier's parts, in their order. Only the suffix may be left out.
IDENTIFIERS = {
    "LegIdentifier": {
        "Airline": AIRLINE,
        "FlightNumber": "[0-9]{1,4}",
        "OperationalSuffix": "[A-Z]",
        "DepartureAirport": AIRPORT,
        "ArrivalAirport": AIRPORT,
        "OriginDate": DAY,
    },
    "GeneralAviationLegIdentifier": {
        "Airline": AIRLINE,
        "GeneralAviationIdentifier": ".+",
        "DepartureAirport": AIRPORT,
        "PlannedDepartureDateTime": rf"{DAY}T\d\d:\d\d:\d\dZ",
        "ArrivalAirport": AIRPORT,
    },
}


def message(number, origin=None, day=None, airport=None, carousel="4"):
    flight = Flight("id", normalise(number), NOON, origin=origin, origin_date=day, do_not_display=origin == "KIX")
    return carousel_message(flight, carousel, NOON, NOON, airport or example_airport(), NOON)


def identifier(payload):
    element = ElementTree.fromstring(payload).find("{*}FlightLeg")[0]
    return element.tag.partition("}")[2], {part.tag.partition("}")[2]: part.text for part in element}


@pytest.fixture(scope="module")
def messages():
    airports = example_airport(), example_airport(code="t-2")
    return [message(*each) for each in product(NUMBERS, ORIGINS, (None, date(2026, 3, 1)), airports, ("4", None))]


def test_every_leg_is_identified_in_a_form_that_the_schema_allows(messages):
    for kind, parts in map(identifier, messages):
        assert list(parts) == [name for name in IDENTIFIERS[kind] if name in parts or name != "OperationalSuffix"]
        assert all(re.fullmatch(IDENTIFIERS[kind][name], text) for name, text in parts.items()), parts


def test_a_number_of_five_digits_is_not_cut_down_to_another_flights():
    assert identifier(message("CX12345"))[1]["GeneralAviationIdentifier"] == "CX12345"
    assert identifier(message("CX00300"))[1]["FlightNumber"] == "0300"


def test_a_flight_that_is_not_to_be_displayed_says_so_between_its_identifier_and_its_data():
    legs = (ElementTree.fromstring(message("CX300", origin)).find("{*}FlightLeg") for origin in ("KIX", "NRT"))
    assert [[part.text for part in leg] for leg in legs] == [[None, "DoNotDisplay", None], [None, None]]


def test_a_terminal_with_a_code_of_its_own_goes_by_its_airports():
    airport = example_airport(code="HKG-T2", aidx={"airport_codes": ["T2", "HKG"]})
    assert identifier(message("CX300", airport=airport))[1]["ArrivalAirport"] == "HKG"


@pytest.mark.skipif("AIDX_SCHEMA" not in os.environ, reason="AIDX_SCHEMA names no copy of IATA's schema")
def test_every_message_is_valid_but_for_the_times_that_the_published_schema_lacks(messages, tmp_path):
    files = [tmp_path / f"{number}.xml" for number in range(len(messages))]
    for file, payload in zip(files, messages, strict=True):
        file.write_bytes(re.sub(rb' (Open|Close)Time="[^"]*"', b"", payload))
    verdicts = run("xmllint", "--noout", "--nonet", "--schema", os.environ["AIDX_SCHEMA"], *files)
    assert verdicts.count(" validates") == len(messages)
