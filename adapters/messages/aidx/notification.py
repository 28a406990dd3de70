"""A flight's carousel as an AIDX notification, for the airport's displays."""

import re
from datetime import UTC, datetime
from xml.etree.ElementTree import Element, SubElement, tostring

from adapters.messages.aidx.legs import UNKNOWN_ORIGIN_DATE
from dispatcher.airport import Airport
from dispatcher.flight_numbers import designator_of
from dispatcher.flights import Flight

_NAMESPACES = {"xmlns": "http://www.iata.org/IATA/2007/00", "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance"}
_UNKNOWN = "ZZZ"
_MOST_DIGITS = 4


def carousel_message(
    flight: Flight,
    carousel: str | None,
    opens: datetime | None,
    closes: datetime | None,
    airport: Airport,
    sent_at: datetime,
) -> bytes:
    """A partial update that names only the carousel. Without a carousel it withdraws the one sent before."""
    message = Element("IATA_AIDX_FlightLegNotifRQ", _NAMESPACES, Version="22.1", TimeStamp=_utc(sent_at))
    _add(message, "Originator", CompanyShortName="Baggage dispatcher")
    leg = _add(message, "FlightLeg")
    _add_identifier(leg, flight, airport)
    if flight.do_not_display:
        _add(leg, "SpecialAction", "DoNotDisplay")
    data = _add(leg, "LegData")
    resource = _add(_add(data, "AirportResources", Usage="Planned"), "Resource", DepartureOrArrival="Arrival")
    unit = _add(resource, "BaggageClaimUnit", RepeatIndex="1")
    if carousel is None:
        unit.set("xsi:nil", "true")
    else:
        unit.text = airport.aidx.claim_units.get(carousel, carousel)
        unit.attrib |= {name: _utc(time) for name, time in (("OpenTime", opens), ("CloseTime", closes)) if time}
    if flight.origin_date is None:  # then the receiver finds the leg by its scheduled time
        scheduled = _utc(flight.scheduled)
        _add(data, "OperationTime", scheduled, OperationQualifier="ONB", CodeContext="9750", TimeType="SCT")
    return bytes(tostring(message, encoding="utf-8", xml_declaration=True))


def _add_identifier(leg: Element, flight: Flight, airport: Airport) -> None:
    """A name that is no airline code with up to four digits can only go out as a general aviation leg."""
    parts = designator_of(flight.number)
    origin, here = _station(flight.origin or ""), _station(airport.code, *airport.aidx.airport_codes)
    day = flight.origin_date or UNKNOWN_ORIGIN_DATE
    if parts and int(parts.digits) < 10**_MOST_DIGITS:
        identifier = _add(leg, "LegIdentifier")
        _add(identifier, "Airline", parts.airline)
        _add(identifier, "FlightNumber", parts.digits[-_MOST_DIGITS:])
        if parts.suffix:
            _add(identifier, "OperationalSuffix", parts.suffix)
        _add(identifier, "DepartureAirport", origin)
        _add(identifier, "ArrivalAirport", here)
        _add(identifier, "OriginDate", str(day))
    else:
        identifier = _add(leg, "GeneralAviationLegIdentifier")
        _add(identifier, "Airline", parts.airline if parts else _UNKNOWN)
        _add(identifier, "GeneralAviationIdentifier", flight.number, Category="Other")
        _add(identifier, "DepartureAirport", origin)
        _add(identifier, "PlannedDepartureDateTime", f"{day}T00:00:00Z")
        _add(identifier, "ArrivalAirport", here)


def _station(*codes: str) -> str:
    """The first code that AIDX allows for an airport."""
    return next((code.upper() for code in codes if re.fullmatch("[A-Za-z]{3,4}", code)), _UNKNOWN)


def _add(parent: Element, tag: str, text: str | None = None, /, **attributes: str) -> Element:
    child = SubElement(parent, tag, attributes)
    child.text = text
    return child


def _utc(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"
