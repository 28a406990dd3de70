import re
from datetime import UTC, date, datetime
from random import Random
from xml.etree import ElementTree

import pytest

from adapters.messages import carousel_message, parse_events
from dispatcher.flights import Flight
from dispatcher.limits import MAX_XML_ELEMENTS
from tests.support.aidx import SCHEDULED, at, leg, message, stand, status
from tests.support.airports import example_airport
from tests.support.junk import damaged_bytes

AIRPORT = example_airport()
NOW = datetime(2026, 3, 2, 9, tzinfo=UTC)
SOAP = '<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>{}</s:Body></s:Envelope>'


def utc(text):
    return datetime.fromisoformat(text if "T" in text else f"2026-03-02T{text}").replace(tzinfo=UTC)


def parse(text, airport=AIRPORT):
    return parse_events(text.encode() if isinstance(text, str) else text, airport, NOW)


def event_of(*data, airport=AIRPORT, **identifier):
    parsed = parse(message(leg(*data, **identifier)), airport)
    assert parsed.rejected == []
    return parsed.events[0]


def history(*airports):
    return "".join(f"<PlannedArrivalAptHistory>{code}</PlannedArrivalAptHistory>" for code in airports)


def pax(count, cabin="7", kind="70A", **attributes):
    more = " ".join(f'{name}="{value}"' for name, value in attributes.items())
    return f'<CabinClass Class="{cabin}"><PaxCount Qualifier="{kind}" {more}>{count}</PaxCount></CabinClass>'


def bags(*counts, attributes=""):
    inner = "".join(f'<BagCount Location="{hold}">{count}</BagCount>' for hold, count in counts)
    return f"<AircraftInfo><Baggage {attributes}>{inner}</Baggage></AircraftInfo>"


FULL = message(leg(SCHEDULED, at("ONB", "EST", "10:20"), stand("N5"), pax(150), bags(("", 99)), status("OP")))


@pytest.mark.parametrize(
    ("name", "kind", "number", "times", "facts"),
    [
        ("cancelled", "cancelled", "QF472", {"scheduled": "10:00", "estimated": "10:00"}, {"stand": "23R"}),
        ("eta-late", "eta", "JQ355", {"scheduled": "10:00", "estimated": "10:30"}, {"aircraft": "73W"}),
        ("landed", "touchdown", "VA419", {"touchdown": "04:20", "estimated": "04:30"}, {"stand": "19R"}),
        ("on-block", "on_block", "JQ255", {"touchdown": "09:05", "on_block": "09:15"}, {"international": False}),
        (
            "gatwick-on-block",
            "on_block",
            "VS808P",
            {"scheduled": "19:50", "touchdown": "19:30", "on_block": "19:36", "sent_at": "11:24"},
            {"passengers": 120, "bags": None, "stand": None, "international": True, "aircraft": "346"},
        ),
    ],
)
def test_real_arrivals(shared, name, kind, number, times, facts):
    payload = (shared / "data" / "aidx" / f"{name}.xml").read_bytes()
    (event,) = parse(payload, example_airport(code="LGW" if "gatwick" in name else "WSI")).events
    assert (event.type, event.flight) == (kind, number)
    assert {field: f"{getattr(event, field):%H:%M}" for field in times} == times
    assert {field: getattr(event, field) for field in facts} == facts
    assert parse(payload).skipped == {"other_airport": 1}


def test_the_real_departure_is_skipped(shared):
    parsed = parse((shared / "data" / "aidx" / "departure.xml").read_bytes(), example_airport(code="WSI"))
    assert (parsed.events, parsed.rejected, parsed.skipped) == ([], [], {"departure": 1})


@pytest.mark.parametrize(
    "payload",
    [
        SOAP.format(FULL),
        SOAP.format(FULL.replace("FlightLegNotifRQ", "FlightLegRS")),
        re.sub(r"<(/?)", r"<\1x:", FULL).replace("xmlns=", "xmlns:x="),
        re.sub(r'xmlns="[^"]*"', "", FULL),
        FULL.replace(":00Z", ":00"),
        FULL.replace("08:00:00Z", "09:00:00.0000000+01:00"),
        ('<?xml version="1.0" encoding="utf-16"?>' + FULL).encode("utf-16"),
        '\n<?xml version="1.0" encoding="utf-16"?>' + FULL,
        FULL.encode("utf-8-sig"),
    ],
    ids=["soap", "response", "prefix", "no-namespace", "no-offset", "offset", "utf-16", "mislabelled", "mark"],
)
def test_the_wrapping_does_not_matter(payload):
    (event,) = parse(payload).events
    assert (event.type, event.flight, event.sent_at) == ("eta", "ZQ412", utc("08:00"))
    times = {"scheduled": utc("10:00"), "estimated": utc("10:20")}
    assert event.named() == times | {
        "status": "expected",
        "stand": "N5",
        "bags": 99,
        "passengers": 150,
        "origin": "KIX",
    }


def test_a_declared_code_page():
    text = '<?xml version="1.0" encoding="windows-1251"?>' + message(leg(stand("Б5")))
    assert parse(text.encode("cp1251")).events[0].stand == "Б5"


def test_the_airport_may_have_other_codes_and_send_local_times():
    airport = example_airport(aidx={"airport_codes": ["VTRM"], "times_without_offset": "local"})
    assert event_of(at("ONB", "SCT", "2026-03-02T18:00:00"), airport=airport, to="VTRM").scheduled == utc("10:00")


def test_each_leg_has_its_own_outcome():
    legs = [leg(SCHEDULED, suffix="D"), leg(origin="TRM", to="KIX"), leg(to="NRT"), leg(pax(-1)), leg(number="9")]
    parsed = parse(message(*legs, sent=None))
    assert [(event.flight, event.sent_at) for event in parsed.events] == [("ZQ412D", NOW), ("ZQ9", NOW)]
    assert parsed.skipped == {"departure": 1, "other_airport": 1}
    assert parsed.rejected == ["FlightLeg 4 ('ZQ412'): PaxCount: must be a whole number of at least 0, not '-1'"]


@pytest.mark.parametrize(
    ("data", "kind", "times"),
    [
        ([at("TDN", "SCT", "09:54")], "schedule", {"scheduled": "10:00"}),
        ([at("TDN", "EST", "10:10")], "eta", {"estimated": "10:16"}),
        ([at("ONB", "EST", "10:20"), at("TDN", "EST", "10:10")], "eta", {"estimated": "10:20"}),
        ([at("TDN", "EST", "10:10"), at("TDN", "ACT", "10:02")], "touchdown", {"touchdown": "10:02"}),
        ([at("ONB", "TAR", "10:05"), at("ONB", "CAL", "10:15")], "eta", {"estimated": "10:15"}),
        ([at("ONB", "TAR", "10:05"), at("TDN", "EST", "10:10")], "eta", {"estimated": "10:16"}),
        ([at("TDN", "TAR", "10:10")], "eta", {"estimated": "10:16"}),
        ([at("FBG", "ACT", "10:20")], "first_bag", {"first_bag": "10:20"}),
        ([at("LBG", "ACT", "10:30"), at("LBA", "ACT", "10:35")], "last_bag", {"last_bag": "10:35"}),
        ([at("LBG", "TAR", "10:40")], "schedule", {"last_bag_estimate": "10:40"}),
        ([at("ONB", "ACT", "10:09"), at("OFB", "ACT", "07:00")], "on_block", {"on_block": "10:09"}),
    ],
)
def test_times_by_their_type(data, kind, times):
    event = event_of(*data)
    assert event.type == kind
    assert {name: f"{time:%H:%M}" for name, time in event.named().items() if isinstance(time, datetime)} == times


@pytest.mark.parametrize(
    ("data", "to", "expected"),
    [
        ([], "TRM", None),
        ([status("DX")], "TRM", "cancelled"),
        ([status("NOP", "OP")], "TRM", "cancelled"),
        ([status("DX", "SQ")], "TRM", "expected"),
        (["<SpecialAction>Delete</SpecialAction>"], "TRM", "cancelled"),
        ([status("DV"), at("ONB", "EST", "10:30")], "TRM", "diverted"),
        ([status("DV"), history("MFM"), at("ONB", "ACT", "10:30")], "TRM", "diverted"),
        ([history("TRM", "MFM")], "TRM", "diverted"),
        ([status("DV"), history("MFM", "TRM")], "MFM", "expected"),
        ([status("DV"), history("MFM", "TRM", "SZX")], "MFM", "diverted"),
    ],
)
def test_statuses(data, to, expected):
    event = event_of(*data, to=to)
    assert (event.status, event.on_block) == (expected, None)


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        ([stand("N1", "Planned"), stand("N2")], "N2"),
        ([stand(None), stand("N1", "Planned")], "N1"),
        ([stand("S9", side="Departure"), stand("N1", "Planned")], "N1"),
    ],
)
def test_the_actual_arrival_stand_goes_first(data, expected):
    assert event_of(*data).stand == expected


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        ([pax(20, "2"), pax(130, "3")], 150),
        ([pax(20, "2"), pax(130, "3"), pax(150)], 150),
        ([pax(20, "2"), pax(130, "3"), pax(0, "")], 150),
        ([pax(180, Usage="Planned"), pax(150, Usage="Actual")], 150),
        ([pax(150, Usage="Planned"), pax(0, Usage="Actual")], 150),
        ([pax(150, DestinationType="Local"), pax(40, DestinationType="Transfer")], 150),
        ([pax(200), pax(40, DestinationType="Transfer"), pax(10, DestinationType="Transit")], 150),
        ([pax(140, kind="A"), pax(10, kind="C"), pax(3, kind="WCHR")], 150),
        ([pax(150), pax(10, kind="C")], 150),
        ([pax(2, kind="IN")], None),
        ([pax(40, DestinationType="Transfer")], None),
        ([pax(0)], 0),
        (["<ServiceType>F</ServiceType>"], 0),
        (["<ServiceType>P</ServiceType>", pax(150)], 150),
        (["<ServiceType>J</ServiceType>"], None),
    ],
)
def test_passengers_are_counted_once(data, expected):
    assert event_of(*data).passengers == expected


@pytest.mark.parametrize(
    "data",
    [
        [bags(("AKE1", 40), ("AKE2", 50))],
        [bags(("AKE1", 40), ("AKE2", 50), ("", 90))],
        [bags(("FWD", 40), ("AFT", 45), ("Total", 90))],
        [bags(("FWD", 40), ("AFT", 50), ("TTL", 0))],
        [bags(("H1", 40), ("H2", 50), ("ACFT", 90))],
        [bags(("HOLD1", 40), ("HOLD2", 50), ("Holds", 90))],
        [bags(("BULK", 90), ("ACFT", 90))],
        [bags(("FWD", 45), ("AFT", 45))],
        [bags(("1", 20), ("2", 25), ("3", 45))],
        [bags(("FWD", 40)), bags(("AFT", 50)), bags(("ALL", 90))],
        [bags(("", 90), attributes='DestinationType="Local"'), bags(("", 9), attributes='DestinationType="Transfer"')],
        [bags(("", 10), attributes='ServiceClass="2"'), bags(("", 90), attributes='ServiceClass="7"')],
    ],
)
def test_bags_are_counted_once(data):
    assert event_of(*data).bags == 90


@pytest.mark.parametrize(
    ("stated", "clearance", "expected"),
    [("International", "", True), ("Domestic", "", False), ("", "INT", True), ("International", "SCH", False)],
)
def test_international(stated, clearance, expected):
    data = f"<ClearanceAgreement>{clearance}</ClearanceAgreement>"
    assert event_of(data, attributes=f'InternationalStatus="{stated}"').international is expected


def test_a_partial_update_names_nothing_else_and_shares_its_leg():
    update = event_of(stand("N7"), number="0412")
    assert update.named() == {"stand": "N7", "origin": "KIX"}
    assert update.leg == parse(FULL).events[0].leg != event_of(day="2026-03-03").leg


@pytest.mark.parametrize(
    ("action", "hidden"),
    [
        ("", None),
        (">DoNotDisplay</SpecialAction>", True),
        (">LockDown</SpecialAction>", True),
        (' xsi:nil="true"/>', False),
    ],
)
def test_a_flight_is_kept_off_the_screens_until_that_is_withdrawn(action, hidden):
    event = event_of(action and f"<SpecialAction{action}")
    assert (event.do_not_display, event.status) == (hidden, None)


def test_the_terminal_is_the_passengers_and_of_several_ours():
    names = [("AircraftTerminal", "3"), ("PublicTerminal", "1"), ("PublicTerminal", "2")]
    inner = "".join(f"<{tag}>{name}</{tag}>" for tag, name in names)
    data = f'<AirportResources><Resource DepartureOrArrival="Arrival">{inner}</Resource></AirportResources>'
    assert [event_of(data, airport=example_airport(terminals=ours)).terminal for ours in ([], ["T2"])] == ["1", "2"]


def test_nil_withdraws_a_value_and_an_empty_element_does_not():
    no_estimate = '<OperationTime OperationQualifier="ONB" TimeType="EST" xsi:nil="true"/>'
    assert event_of(stand(None), no_estimate).named() == {"stand": None, "estimated": None, "origin": "KIX"}
    assert event_of(stand("")).named() == {"origin": "KIX"}


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ('<!DOCTYPE a [<!ENTITY n "412">]>' + message(leg(number="&n;")), "DOCTYPE"),
        ('<!DOCTYPE a [<!ENTITY n SYSTEM "absent.txt">]>' + message(leg(number="&n;")), "DOCTYPE"),
        (FULL[:-20], "not valid XML"),
        ("<html/>", "not an AIDX message"),
        ("<a>" * 10_000, "nested deeper"),
        (message("<a/>" * MAX_XML_ELEMENTS), "more XML elements"),
        (SOAP.format("<s:Fault><faultstring>Busy</faultstring></s:Fault>"), "SOAP fault: 'Busy'"),
        (message('<Errors><Error ShortText="Denied"/></Errors>'), "reports an error: 'Denied'"),
        (message(leg(number="4/#")), "cannot contain '/'"),
        (message(leg(number="")), "no FlightNumber"),
        (message(leg(day="2000-01-01")), "neither an OriginDate nor a scheduled time"),
        (message(leg(at("ONB", "ACT", "soon"))), "OperationTime ONB ACT: must be a date and time"),
        (message(leg(pax(99999))), "passengers: must be at most 1500"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(text, reason):
    parsed = parse(text)
    assert parsed.events == []
    assert [reason in rejection for rejection in parsed.rejected] == [True]


def test_junk_is_read_or_cleanly_refused():
    random, outcomes = Random(4), []
    values = list(re.finditer(r'(?<=>)[^<\s]+|(?<==")[^"]+', FULL))
    for _ in range(700):
        spot, other = random.sample(values, 2)
        outcomes.append(parse(FULL[: spot.start()] + other[0] + FULL[spot.end() :]))
        outcomes.append(parse(damaged_bytes(FULL.encode(), random)))
    assert all(len(parsed.events) + len(parsed.rejected) + parsed.skipped.total() == 1 for parsed in outcomes)
    assert all(reason.isprintable() for parsed in outcomes for reason in parsed.rejected)


def claim_unit(payload):
    return ElementTree.fromstring(payload).find(".//{http://www.iata.org/IATA/2007/00}BaggageClaimUnit")


def test_our_carousel_goes_out_as_an_update_of_the_same_leg():
    flight = Flight("ZQ412D_2026-03-02", "ZQ412D", utc("10:00"), origin="KIX", origin_date=date(2026, 3, 2))
    airport = example_airport(aidx={"claim_units": {"4": "RE<04>"}})
    opens = utc("10:16").astimezone(airport.tz)
    payload = carousel_message(flight, "4", opens, utc("10:27"), airport, NOW)
    unit = claim_unit(payload)
    assert unit.text == "RE<04>"
    assert (unit.get("OpenTime"), unit.get("CloseTime")) == ("2026-03-02T10:16:00Z", "2026-03-02T10:27:00Z")
    (echo,) = parse(payload).events
    assert (echo.leg, echo.named()) == (event_of(suffix="D").leg, {"origin": "KIX"})


def test_a_withdrawn_carousel_of_a_flight_known_only_by_its_schedule():
    payload = carousel_message(Flight("ZQ1_2026-03-02", "ZQ1", utc("10:00")), None, None, None, AIRPORT, NOW)
    assert claim_unit(payload).get("{http://www.w3.org/2001/XMLSchema-instance}nil") == "true"
    assert parse(payload).events[0].scheduled == utc("10:00")
