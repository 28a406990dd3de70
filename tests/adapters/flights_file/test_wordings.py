"""Wordings that are near a known one, and mean the same or something else. All files here are invented."""

import json

import pytest

from tests.adapters.flights_file.test_doubts import ALL, TWO, three
from tests.adapters.flights_file.test_kinds import planned, suggested, warnings
from tests.support.flights_files import refusal

PASSENGERS = "ZQ1 06:00 100p, XA2 07:00 150p, XD3 08:00 100p"
BAGS = PASSENGERS.replace("p", "b")
LATE = "ZQ1 06:00, XA2 07:35, XD3 08:00"
XML = '<flights><flight number="ZQ1" sta="@ 06:00" from="KIX"/></flights>'


def status(text):
    return three("Status", "On time", text)


def one(**fields):
    return json.dumps([{"flight": "ZQ1", **fields}])


def port(kind, code, time):
    return {"portType": kind, "airportFacility": {"iata": code}, "operatingTimes": {"scheduled": {"local": time}}}


@pytest.mark.parametrize(
    ("content", "right"),
    [
        (status("Arrived / Diverted"), TWO),
        (status("Landed elsewhere"), TWO),
        (status("XXL"), TWO),
        (status("Landed (diverted from MFM)"), ALL),
        (status("LANDED 729"), LATE),
        (status("Delayed to 735"), LATE),
        (status("Delayed +35"), LATE),
        (status("Delayed from 07:00 to 07:35"), LATE),
        (status("Delayed to 10am"), "ZQ1 06:00, XA2 10:00, XD3 08:00"),
        (three("Status", "At gate 215", "Delayed 120", "Belt 3"), ALL),
        *(
            (status(f"Expected {when}"), "ZQ1 06:00, XA2 2026-04-15 07:35, XD3 08:00")
            for when in ("15 Apr 07:35", "07:35 (+1)", "07:35 on 15/04/2026")
        ),
        (three("Status,flstatus", "On time,1", ",1"), ALL),
        (three("Cancellation time", "", "05:10"), TWO),
        (three("Cxld", "", "Y"), TWO),
        (three("is_bus", "false", "true"), TWO),
        (three("Stand,Bus", "N5,N", "S1,Y"), ALL),
        (three("Non-Pax", "N", "Y"), TWO),
        (three("Flight type", "Passenger", "Non-revenue"), TWO),
        (three("Load type", "Pax", "Freight"), TWO),
        (three("Terminal", "1", "Cargo terminal"), TWO),
        (three("Airline name", '"Zed Air, Zed Rail"', "Exa Railways"), TWO),
        (three("Flow", "IB", "OB"), TWO),
        (three("Origin,From/To", "KIX,From", "SIN,To"), TWO),
        (three("Best known time", "06:00", "07:35", "08:00"), LATE),
        (three("Deplaning,Connecting", "120,20", "150,0"), PASSENGERS),
        (three("Pax,Deplaning pax,Transit pax", "120,100,20", "160,150,10"), PASSENGERS),
        (three("Pax,Terminating", "120,100", "160,150"), PASSENGERS),
        (three("Pax,Local", "120,100", "160,150"), PASSENGERS),
        (three("Pax,Local", "100,0600", "150,0700", "100,0800"), PASSENGERS),
        (three("Pax,Pax excl. transfer", "120,100", "160,150"), PASSENGERS),
        (three("Pax incl. infants", "100", "150"), PASSENGERS),
        (three("Seats sold", "100", "150"), PASSENGERS),
        (three("Bags,Transfer", "120,20", "150,0"), BAGS),
        (three("Pax,Bags,Terminating", "200,120,100", "200,160,150"), BAGS),
        ("Y,M,D,Flight,STA\n2026,4,14,ZQ1,06:00", "ZQ1 06:00"),
        ("Year,Month,Date,Flight,HH,MI\n2026,4,14,ZQ1,06,10", "ZQ1 06:10"),
        ("Flight,Original time,Revised time\nZQ1,@ 06:00,06:20", "ZQ1 06:20"),
        ('<!DOCTYPE flights SYSTEM "flights.dtd">' + XML, "ZQ1 06:00"),
        ("<!DOCTYPE flights [<!ELEMENT flights (flight*)>]>" + XML, "ZQ1 06:00"),
        (one(destination={"timezone": "Asia/Hong_Kong"}, scheduled_in="@T01:00:00Z"), "ZQ1 09:00"),
        (one(times=[{"kind": "STA", "value": "@ 06:00"}, {"kind": "ETA", "value": "@ 06:20"}]), "ZQ1 06:20"),
        (one(sta="@ 06:00", aircraftStatus={"code": "EX", "message": "Expected 06:20"}), "ZQ1 06:20"),
        (three("ATA,updated_at", "06:00,06:02", ",07:05", ",08:05"), ALL),
        (one(flight=[["ZQ", 1], ["XA", 9001]], sta="@ 06:00"), "ZQ1 06:00"),
        (one(route=[port("ORIGIN", "KIX", "@T03:00"), port("DESTINATION", "TRM", "@T06:00")]), "ZQ1 06:00"),
    ],
)
def test_it_is_read_without_a_warning(content, right):
    assert (planned(content), warnings(content)) == (right, [])


@pytest.mark.parametrize(
    ("content", "right"),
    [
        (three("Bus", "N", "Y"), TWO),
        (three("Stand,is_bus", "N5,false", "S1,true"), TWO),
        (three("ATA,Likely", "06:00,06:02", ",07:35", ",08:00"), LATE),
    ],
)
def test_a_doubt_keeps_the_plan_and_names_a_flag(content, right):
    [warning] = warnings(content)
    assert (planned(content), planned(content, **suggested(warning))) == (ALL, right)


def test_a_remark_of_a_diversion_beside_landed_is_a_warning():
    [warning] = warnings(three("Status,Remarks", "On time,", "Landed,Diverted to MFM"))
    assert "row 3: landed and diverted" in warning


def test_parts_of_a_terminal_are_not_left_out_quietly():
    content = three("Terminal", "2", "2E", "3")
    [warning] = warnings(content, terminals=("2",))
    assert planned(content, **suggested(warning)) == "ZQ1 06:00, XA2 07:00"


@pytest.mark.parametrize(
    "doctype",
    [
        '<!DOCTYPE flights [<!ATTLIST flight direction CDATA "D">]>',
        '<!DOCTYPE flights SYSTEM "a.dtd" [<!ENTITY e "KIX">]>',
        '<!-- <!DOCTYPE a> --><!DOCTYPE flights [<!ENTITY e "KIX">]>',
    ],
)
def test_a_doctype_with_entities_or_defaults_is_refused(doctype):
    assert "declares a document type" in refusal(doctype + XML)


def test_an_entity_of_an_outer_dtd_is_a_mistake_in_its_line():
    assert "undefined entity: line 2" in refusal('<!DOCTYPE flights\nSYSTEM "a.dtd">' + XML.replace("KIX", "&e;"))
