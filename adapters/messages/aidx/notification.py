"""A flight's carousel as an AIDX notification, for the airport's displays."""

from datetime import UTC, datetime
from xml.etree.ElementTree import Element, SubElement, tostring

from adapters.messages.aidx.legs import UNKNOWN_ORIGIN_DATE
from dispatcher.airport import Airport
from dispatcher.flight_numbers import designator_of
from dispatcher.flights import Flight

_NAMESPACES = {"xmlns": "http://www.iata.org/IATA/2007/00", "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance"}
_UNKNOWN_AIRPORT = "ZZZ"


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
    parts = designator_of(flight.number)
    identifier = _add(leg, "LegIdentifier" if parts else "GeneralAviationLegIdentifier")
    if parts:
        _add(identifier, "Airline", parts.airline)
        _add(identifier, "FlightNumber", parts.digits)
        if parts.suffix:
            _add(identifier, "OperationalSuffix", parts.suffix)
    else:
        _add(identifier, "GeneralAviationIdentifier", flight.number, Category="Other")
    origin = flight.origin or ""
    _add(identifier, "DepartureAirport", origin if origin.isalnum() and len(origin) in (3, 4) else _UNKNOWN_AIRPORT)
    _add(identifier, "ArrivalAirport", airport.code)
    if parts:
        _add(identifier, "OriginDate", str(flight.origin_date or UNKNOWN_ORIGIN_DATE))


def _add(parent: Element, tag: str, text: str | None = None, /, **attributes: str) -> Element:
    child = SubElement(parent, tag, attributes)
    child.text = text
    return child


def _utc(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"
