"""Layouts and words of airports' and data vendors' feeds. All files here are invented."""

import json

import pytest

from tests.adapters.flights_file.test_doubts import ALL, TWO, three
from tests.adapters.flights_file.test_kinds import DAY, planned, suggested, warnings
from tests.support.flights_files import flights, refusal

LATE = "ZQ1 06:00, XA2 07:45, XD3 08:00"


@pytest.mark.parametrize(
    ("content", "right"),
    [
        (three("Airline IATA,Airline name", "ZQ,Zed Air", "XA,Exa Cargo"), TWO),
        (three("aircraft.iataMain,aircraft.iataSub", "737,73H", "747,74Y"), TWO),
        (three("Aircraft", "A320 (N407SF)", "B77F (B-LAB)"), TWO),
        (three("FRT", "0", "1"), TWO),
        (three("Cargo", "", "CARGO"), TWO),
        (three("Usage", "Passenger", "Air cargo"), TWO),
        (three("Status", "SCH", '"EXP, DIV"'), TWO),
        (three("Status,Op Status", "Scheduled,OP", "Scheduled,DX"), TWO),
        (three("Status", "LB", "CX", "SH"), TWO),
        (three("Status", "", "Airborne ETA 07:45", "First bag ETA 08:30"), LATE),
        (three("Status", "", "In air - Est. 07:45"), LATE),
        (three("ETA,Status", ",", "07:00,Expected 07:45"), LATE),
        (three("Status,Status time", ",", "Expected,07:45"), LATE),
        (three("Delay (min)", "0", "45"), LATE),
        (three("Delay minutes", "-5", "1:10", "−5"), "ZQ1 05:55, XA2 08:10, XD3 07:55"),
        (three("Pax,Direct pax", "170,150", "150,100"), "ZQ1 06:00 150p, XA2 07:00 100p, XD3 08:00 150p"),
        (three("Local pax,Transfer pax", "150,20", "0,4"), "ZQ1 06:00 150p, XA2 07:00, XD3 08:00 150p"),
        (three("Pax,TranPax", "170,20", "150,50"), "ZQ1 06:00 150p, XA2 07:00 100p, XD3 08:00 150p"),
        (three("Status", "", "En route: expected at 07:45"), LATE),
        (three("Canx ind", "", "*"), TWO),
        (three("Schedule type", "A", "D"), TWO),
        (three("Service", "A", "D"), TWO),
        (three("Service", "Arrival", "Departure"), TWO),
        (three("Direction,Board", ",arrivals", ",departures"), TWO),
        (three("Route", "KIX-TRM", "TRM-KIX", "MNL-TRM-SIN"), TWO),
        ("Flight,Date,Take-off,STA,From,To\nZQ1,2026-04-13,21:30,06:00,BKK,TRM", "ZQ1 06:00"),
        ("Flight,Departure date,STA,Day change\nZQ1,2026-04-13,06:00,+1", "ZQ1 06:00"),
        (three("Cancelled pax", "30", "100"), ALL),
        ("FLIGHTNUMBER,SCHEDULEDFLIGHTOPERATIONTIME\nZQ1,@ 06:00", "ZQ1 06:00"),
        ("Airline IATA,Airline ICAO,Number,STA\nZQ,ZQA,1,@ 06:00\n,XAA,2,@ 07:00", "ZQ1 06:00, XAA2 07:00"),
        ("ident,scheduled_on,scheduled_in\nZQ1,@ 05:50,@ 06:00\nXA2,@ 07:00,", "ZQ1 06:00, XA2 07:00"),
        ("Date,Hour,Minute,Flight\n@,6,0,ZQ1\n@,0,5,XA2", "ZQ1 06:00, XA2 00:05"),
        ("dep_year,dep_month,dep_day,STD,STA,Flight\n2026,4,13,23:00,06:00,ZQ1", "ZQ1 06:00"),
        ("Year,Month,Day,sched_hour,sched_min,Flight\n2026,4,14,18,5,ZQ1", "ZQ1 18:05"),
        ("Flight,From,STA,Stand,Reg\nZQ1,BKK,@ 06:00,Remote,\nXA2,BKK,@ 06:00,Remote,", "ZQ1 06:00, XA2 06:00"),
        ("Flight,From,STA,Stand,Reg\nZQ1,BKK,@ 06:00,0,UNK\nXA2,BKK,@ 06:00,0,UNK", "ZQ1 06:00, XA2 06:00"),
        (json.dumps([[{"flight": "ZQ1", "sta": "@ 06:00"}], [{"flight": "XD3", "sta": "@ 08:00"}]]), TWO),
        (json.dumps({"row": [{"cell": ["Flight", "Via", "STA"]}, {"cell": ["ZQ1", [], "@ 06:00"]}]}), "ZQ1 06:00"),
    ],
)
def test_it_is_read_without_a_warning(content, right):
    assert (planned(content), warnings(content)) == (right, [])


@pytest.mark.parametrize(
    "content",
    [
        three("Status,Status time", ",", "Expected,02:10"),
        three("Delayed", "0", "1"),
        three("ETA,Delay (min)", ",15", "07:00:30,45"),
        three("Hour,Minute", "3,15", "4,45"),
        "Flight,Date,Hour,Minute\nZQ1,@ 06:00,3,15\nXA2,@ 07:00,4,45\nXD3,@ 08:00,5,0",
    ],
)
def test_what_only_resembles_a_time_moves_no_flight(content):
    assert (planned(content), warnings(content)) == (ALL, [])


@pytest.mark.parametrize("content", [three("Delay", "0", "45"), three("ETA,Arr delay", ",", "07:00,45 min")])
def test_a_delay_without_a_unit_is_a_warning_whose_flag_adds_it(content):
    [warning] = warnings(content)
    assert planned(content) == ALL
    assert (planned(content, **suggested(warning)), warnings(content, **suggested(warning))) == (LATE, [])


def test_the_date_of_departure_without_its_time_is_a_warning():
    content = "Flight,Departure date,STA\nZQ1,@,01:15"
    [warning] = warnings(content)
    assert "a day early" in warning
    assert not warnings(content, dated_by="arrival")


def test_one_number_twice_without_origins_is_told_how_to_keep_both():
    content = f"Flight,Source,STA\nZQ1,KIX,{DAY} 06:00\nZQ1,MNL,{DAY} 09:00"
    assert "--column origin=HEADER" in refusal(content)
    assert planned(content, columns={"origin": "Source"}) == "ZQ1 06:00, ZQ1_2 09:00"


def test_hour_and_minute_can_be_named():
    content = "Flight,Date,Uur,Minuut\nZQ1,@,6,5"
    assert planned(content, columns={"hour": "Uur", "minute": "Minuut"}) == "ZQ1 06:05"


def test_an_hour_without_its_minute_is_a_mistake():
    assert "row 3" in refusal(f"Date,Hour,Minute,Flight\n{DAY},6,0,ZQ1\n{DAY},7,,XA2")


@pytest.mark.parametrize("content", [three("Tml", "2", "1"), three("Hall", "T2", "T1")])
def test_terminals_under_other_headers(content):
    assert planned(content, terminals=("2",)) == TWO


def test_the_highest_of_several_strange_counts_is_taken_aloud():
    content = "Flight,STA,CSA pax,POA pax,Transfer pax\nZQ1,@ 06:00,130,150,20"
    [warning] = warnings(content)
    assert "'POA pax' is taken" in warning
    assert planned(content) == "ZQ1 06:00 130p"


def test_a_provisional_stand_is_its_number():
    stand = {"provisional": True, "provisionalName": "Stand 23", "provisionalNumber": "23"}
    content = json.dumps([{"flight": "ZQ1", "sta": f"{DAY} 06:00", "stand": stand}])
    assert ([flight.stand for flight in flights(content)], warnings(content)) == (["23"], [])
