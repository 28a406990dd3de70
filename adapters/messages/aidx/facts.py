"""What the `LegData` of an arrival says, as the fields of an event."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta, tzinfo
from typing import Any
from xml.etree.ElementTree import Element

from adapters.messages.aidx.counts import bags_of, passengers_of
from adapters.messages.aidx.document import code_of, is_nil, text_in
from dispatcher.airport import Airport
from dispatcher.airport.aircraft import aircraft_type
from dispatcher.errors import InputError
from dispatcher.flights import Status
from dispatcher.times import read_time

_IRREGULAR: dict[str, Status] = {
    "DX": "cancelled",
    "NOP": "cancelled",
    "CNL": "cancelled",
    "DV": "diverted",
    "DIV": "diverted",
    "SQ": "expected",
}
_OPERATING = "OP"
_ESTIMATES = ("EST", "CAL", "TAR")
"""Estimated, calculated and target times, the best first."""
_SOURCES = {
    "touchdown": (("TDN",), ("ACT",)),
    "on_block": (("ONB",), ("ACT",)),
    "first_bag": (("FBA", "FBG"), ("ACT",)),
    "last_bag": (("LBA", "LBG"), ("ACT",)),
    "estimated": (("ONB",), _ESTIMATES),
    "first_bag_estimate": (("FBA", "FBG"), _ESTIMATES),
    "last_bag_estimate": (("LBA", "LBG"), _ESTIMATES),
}
"""For each field, its operation qualifiers and time types."""
_INTERNATIONAL = {"INTERNATIONAL": True, "INT": True, "DOMESTIC": False, "DOM": False}
# Service types of IATA's schedules manual: cargo and mail, positioning, test, training and technical stops.
_NO_PASSENGERS = frozenset("AFHMVPTKX")


def facts_of(data: Element, airport: Airport, sent_at: datetime) -> dict[str, Any]:
    times, resources = _OperationTimes(data, airport, sent_at), _resources(data)
    stands = _within(resources, "AircraftParkingPosition")
    terminals = _within(resources, "PublicTerminal") + _within(resources, "AircraftTerminal")
    types = data.findall("AircraftInfo/AircraftSubType") + data.findall("AircraftInfo/AircraftType")
    facts = {
        **times.fields(),
        "status": _status(data),
        "stand": next(filter(None, map(text_in, stands)), None),
        "terminal": _terminal(resources, airport),
        "codeshares": [_codeshare(each) for each in data.iterfind("CodeShareInfo")],
        "aircraft": _aircraft(types),
        "passengers": passengers_of(data),
        "bags": bags_of(data),
        "international": _international(data),
    }
    if facts["passengers"] is None and text_in(data.find("ServiceType")).upper() in _NO_PASSENGERS:
        facts["passengers"] = 0
    sources = {
        **{name: times.elements(*source) for name, source in _SOURCES.items()},
        "stand": stands,
        "terminal": terminals,
        "aircraft": data.findall("AircraftInfo/AircraftType"),
        "passengers": data.findall("CabinClass/PaxCount"),
        "bags": data.findall("AircraftInfo/Baggage/BagCount"),
    }
    cleared = [name for name, found in sources.items() if facts[name] is None and found and all(map(is_nil, found))]
    return facts | {"cleared": cleared}


def time_of(text: str, name: str, airport: Airport, near: datetime, field: str | None = None) -> datetime:
    zone: tzinfo = airport.tz if airport.aidx.times_without_offset == "local" else UTC
    try:
        return read_time(text, zone, near, field)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None


class _OperationTimes:
    def __init__(self, data: Element, airport: Airport, sent_at: datetime) -> None:
        self._airport, self._sent_at = airport, sent_at
        self._found: dict[tuple[str, str], list[Element]] = {}
        for element in data.iterfind("OperationTime"):
            key = code_of(element, "OperationQualifier"), code_of(element, "TimeType")
            self._found.setdefault(key, []).append(element)

    def fields(self) -> dict[str, datetime | None]:
        times = {name: self._reported(*source, name) for name, source in _SOURCES.items()}
        if not times["touchdown"]:
            times["estimated"] = self._at_the_stand(_ESTIMATES, "estimated")
        return times | {"scheduled": self._at_the_stand(("SCT",), "scheduled")}

    def elements(self, operations: Sequence[str], kinds: Sequence[str]) -> list[Element]:
        return [each for kind in kinds for operation in operations for each in self._found.get((operation, kind), ())]

    def _at_the_stand(self, kinds: Sequence[str], field: str) -> datetime | None:
        for kind in kinds:
            if on_block := self._reported(("ONB",), (kind,), field):
                return on_block
            if touchdown := self._reported(("TDN",), (kind,), field):
                return touchdown + timedelta(minutes=self._airport.handling.taxi_minutes)
        return None

    def _reported(self, operations: Sequence[str], kinds: Sequence[str], field: str) -> datetime | None:
        for kind in kinds:
            for operation in operations:
                if texts := [text for text in map(text_in, self._found.get((operation, kind), ())) if text]:
                    name = f"OperationTime {operation} {kind}"
                    return time_of(texts[-1], name, self._airport, self._sent_at, field)
        return None


def _status(data: Element) -> Status | None:
    codes = [text_in(element).upper() for element in data.iterfind("OperationalStatus")]
    if irregular := [_IRREGULAR[code] for code in codes if code in _IRREGULAR]:
        return irregular[-1]
    return "expected" if _OPERATING in codes else None


def _resources(data: Element) -> list[Element]:
    """The arrival's resources, the actual ones first."""
    groups = sorted(data.iterfind("AirportResources"), key=lambda group: code_of(group, "Usage") != "ACTUAL")
    resources = (resource for group in groups for resource in group.iterfind("Resource"))
    return [resource for resource in resources if code_of(resource, "DepartureOrArrival") != "DEPARTURE"]


def _within(resources: list[Element], tag: str) -> list[Element]:
    return [element for resource in resources for element in resource.iterfind(tag)]


def _terminal(resources: list[Element], airport: Airport) -> str | None:
    """Where the passengers go, else where the aircraft stands. Of several public terminals, ours."""
    for tag in ("PublicTerminal", "AircraftTerminal"):
        for resource in resources:
            if names := [name for name in map(text_in, resource.iterfind(tag)) if name]:
                return next(filter(airport.serves_terminal, names), names[0])
    return None


def _codeshare(element: Element) -> str:
    return "".join(text_in(element.find(tag)) for tag in ("Airline", "FlightNumber", "OperationalSuffix"))


def _aircraft(types: list[Element]) -> str | None:
    """The most exact code that the table of types knows, else the most general one."""
    codes = [code for code in map(text_in, types) if code]
    return next(filter(aircraft_type, codes), codes[-1] if codes else None)


def _international(data: Element) -> bool | None:
    clearance = text_in(data.find("ClearanceAgreement")).upper()
    if clearance == "SCH":  # international, yet within Schengen its passengers pass no border
        return False
    return _INTERNATIONAL.get(code_of(data, "InternationalStatus"), _INTERNATIONAL.get(clearance))
