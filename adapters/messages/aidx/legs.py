"""Picks our arrivals out of AIDX messages, and makes one event of each."""

from datetime import date, datetime
from typing import Any
from xml.etree.ElementTree import Element

from adapters.messages.aidx.document import code_of, is_nil, text_in
from adapters.messages.aidx.facts import facts_of, time_of
from adapters.messages.parsed import Parsed, to_event
from dispatcher.airport import Airport
from dispatcher.errors import InputError
from dispatcher.events import Event
from dispatcher.validation import quote

UNKNOWN_ORIGIN_DATE = date(2000, 1, 1)
"""By convention, what a system sends that does not know the origin date."""

_ACTUAL_TIMES = ("last_bag", "first_bag", "on_block", "touchdown")
_LATEST_STAGE_FIRST = (*((name, name) for name in _ACTUAL_TIMES), ("estimated", "eta"))


def read_legs(root: Element, airport: Airport, received_at: datetime, most: int) -> Parsed:
    legs = [(message, leg) for message in _messages(root) for leg in message.iterfind("FlightLeg")]
    if len(legs) > most:
        raise InputError(f"the message has {len(legs):,} legs, and the limit is {most:,}")
    parsed = Parsed()
    if not legs:
        parsed.skipped["no_legs"] += 1
    for number, (message, leg) in enumerate(legs, start=1):
        try:
            if reason := _reason_to_skip(leg, airport):
                parsed.skipped[reason] += 1
                continue
            stamp = message.get("TimeStamp")
            sent_at = time_of(stamp, "TimeStamp", airport, received_at) if stamp else received_at
            parsed.events.append(_event_of(leg, airport, sent_at))
        except InputError as error:
            parsed.rejected.append(f"FlightLeg {number} ({quote(_flight_number(leg))}): {error}")
    return parsed


def _messages(root: Element) -> list[Element]:
    """The AIDX messages, inside any envelope."""
    messages = [element for element in root.iter() if element.tag.startswith("IATA_AIDX_")]
    if not messages and (fault := root.find("Body/Fault")) is not None:
        raise InputError(f"the sender reports a SOAP fault: {_error_text(fault)}")
    if not messages:
        raise InputError(f"not an AIDX message: {quote(root.tag)} holds no IATA_AIDX_FlightLegNotifRQ or FlightLegRS")
    if root.find(".//FlightLeg") is None and (error := root.find(".//Errors/Error")) is not None:
        raise InputError(f"the sender reports an error: {_error_text(error)}")
    return messages


def _error_text(element: Element) -> str:
    return quote(" ".join(" ".join(element.itertext()).split()) or element.get("ShortText", ""))


def _reason_to_skip(leg: Element, airport: Airport) -> str | None:
    if leg.find("GeneralAviationLegIdentifier") is not None and leg.find("LegIdentifier") is None:
        return "general_aviation"
    if not _identifier(leg, "ArrivalAirport"):
        raise InputError("LegIdentifier has no ArrivalAirport")
    if any(_is_ours(code, airport) for code in _destinations(leg)):
        return None
    return "departure" if _is_ours(_identifier(leg, "DepartureAirport"), airport) else "other_airport"


def _event_of(leg: Element, airport: Airport, sent_at: datetime) -> Event:
    for name in ("Airline", "FlightNumber"):
        if not _identifier(leg, name):
            raise InputError(f"LegIdentifier has no {name}")
    data = leg.find("LegData")
    fields = facts_of(Element("LegData") if data is None else data, airport, sent_at)
    special = leg.findall(".//SpecialAction")
    is_deleted = any(text_in(action).upper() == "DELETE" for action in special)
    fields |= {
        "flight": _flight_number(leg),
        "origin": _identifier(leg, "DepartureAirport"),
        "origin_date": _origin_date(leg),
        "status": "cancelled" if is_deleted else _status(leg, fields, airport),
        **_attempt(leg, is_deleted),
        "leg_deleted": is_deleted or None,
        "do_not_display": _is_hidden(special),
        "sent_at": sent_at,
    }
    if not fields["origin_date"] and not fields["scheduled"]:
        raise InputError("the leg has neither an OriginDate nor a scheduled time")
    if fields["status"] in ("cancelled", "diverted"):
        fields |= dict.fromkeys(_ACTUAL_TIMES)  # wherever it landed, it was not here
    return to_event(fields | {"type": _type_of(fields)}, airport.tz)


def _is_hidden(special: list[Element]) -> bool | None:
    """It holds until `SpecialAction` is nil, since an update that does not name it changes nothing."""
    if any(text_in(action).upper() in ("DONOTDISPLAY", "LOCKDOWN") for action in special):
        return True
    return False if any(map(is_nil, special)) else None


def _attempt(leg: Element, is_deleted: bool) -> dict[str, Any]:
    if (element := leg.find("LegIdentifier/RepeatNumber")) is None:
        return {}
    text = text_in(element) or "1"
    if not (text.isascii() and text.isdigit() and len(text) < 4):
        raise InputError(f"RepeatNumber: must be a whole number up to 99, not {quote(text)}")
    replaced = {"FALSE": True, "0": True, "TRUE": False, "1": False}.get(code_of(element, "CurrentInd"))
    if int(text) > 1 and is_deleted:  # then the attempt before it stands
        replaced = True
    return {"repeat_number": max(1, int(text)), "leg_replaced": replaced}


def _status(leg: Element, fields: dict[str, Any], airport: Airport) -> str | None:
    stated: str | None = fields["status"]
    here = [_is_ours(code, airport) for code in _destinations(leg)]
    if stated == "diverted" and all(here) and any(fields[name] for name in _ACTUAL_TIMES):
        return "expected"  # it has landed, and the leg names no other airport
    if stated == "cancelled" or all(here):
        return stated
    # A diversion keeps the leg's ArrivalAirport and adds to its history, so the last entry says where it goes.
    return "expected" if here[-1] else "diverted"


def _type_of(fields: dict[str, Any]) -> str:
    if fields["status"] in ("cancelled", "diverted"):
        return str(fields["status"])
    return next((kind for name, kind in _LATEST_STAGE_FIRST if fields[name]), "schedule")


def _destinations(leg: Element) -> list[str]:
    history = sorted(leg.iterfind("LegData/PlannedArrivalAptHistory"), key=lambda e: e.get("RepeatIndex", "").zfill(3))
    return [_identifier(leg, "ArrivalAirport"), *filter(None, map(text_in, history))]


def _is_ours(code: str, airport: Airport) -> bool:
    return code.upper() in map(str.upper, (airport.code, *airport.aidx.airport_codes))


def _flight_number(leg: Element) -> str:
    return "".join(_identifier(leg, name) for name in ("Airline", "FlightNumber", "OperationalSuffix"))


def _origin_date(leg: Element) -> date | None:
    if not (text := _identifier(leg, "OriginDate")):
        return None
    try:
        day = date.fromisoformat(text[:10])
    except ValueError:
        raise InputError(f"OriginDate: must be a date such as 2025-12-19, not {quote(text)}") from None
    return None if day == UNKNOWN_ORIGIN_DATE else day


def _identifier(leg: Element, name: str) -> str:
    return text_in(leg.find(f"LegIdentifier/{name}"))
