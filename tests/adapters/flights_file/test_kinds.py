"""The quirks of real files, each in several spellings and layouts. All files here are invented."""

import json
import re
import shlex
from datetime import datetime

import pytest
from typer import Typer
from typer.testing import CliRunner

from adapters.airport_file import read_airport
from adapters.cli.options import with_reading_options
from adapters.flights_file import ReadingOptions, read_flights, read_stands
from adapters.flights_file.findings import Loud
from tests.support.flights_files import airport_in, flights, notices, read, refusal

DAY = "2026-04-14"
ZONE = airport_in("Asia/Hong_Kong").tz


def options_of(flags):
    """As the command line reads them."""
    app, found = Typer(), []

    @app.command()
    @with_reading_options
    def command(*, reading: ReadingOptions):
        found.append(reading)

    assert CliRunner().invoke(app, flags).exit_code == 0
    return found[0]


def suggested(message):
    return vars(options_of(shlex.split(" ".join(re.findall(r"--(?:column|terminal|sheet) (?:'[^']+'|\S+)", message)))))


def planned(content, **options):
    """Such as `ZQ1 06:05 90b`, for each flight that gets a belt. `@` stands for the day, in and out."""
    lines = []
    for flight in flights(content.replace("@", DAY), **options):
        if flight.status == "expected" and (flight.bags or flight.passengers != 0):
            name, arrival = flight.id.replace(f"_{DAY}", ""), f"{flight.arrival.astimezone(ZONE):%F %R}"
            load = f" {flight.bags}b" if flight.bags else f" {flight.passengers}p" if flight.passengers else ""
            lines.append(f"{name} {arrival.removeprefix(DAY).strip()}{load}")
    return ", ".join(lines)


def warnings(content, **options):
    return [each for each in read(content.replace("@", DAY), **options).notices if isinstance(each, Loud)]


def test_the_shared_cases(shared):
    airport, folder = read_airport(shared / "airports" / "terminal.toml"), shared / "cases" / "files"
    cases = json.loads((folder / "expected.json").read_text())
    assert len(cases) >= 19
    for name, case in cases.items():
        found = read_flights(folder / name, airport, options_of(case["flags"])).flights
        belted = {each.id: each for each in found if each.status == "expected" and airport.bags_of(each).bags}
        for right in case["flights"]:
            flight = belted.pop(right["id"])
            assert (flight.number, flight.arrival) == (right["flight"], datetime.fromisoformat(right["on_block"])), name
            assert airport.bags_of(flight).bags == right.get("bags", airport.bags_of(flight).bags), name
        may_stay = case["left_out"] if "placeholder" in case.get("also_right", "") else ()
        assert all(each.number in may_stay and each.arrival == each.scheduled for each in belted.values()), name


KINDS = {
    "false codeshare": [
        ("Vol;Provenance;STA;EIBT\nZQ1;BKK;@ 06:00;06:00\nXA2;BKK;@ 06:00;06:00", "ZQ1 06:00, XA2 06:00"),
        ("Flt;From;STA;ATA;Pax;Bags\nZQ1;BKK;@ 06:00;06:00;;\nXA2;BKK;@ 06:00;06:00;;", "ZQ1 06:00, XA2 06:00"),
        ("Flt;From;STA;Remark\nZQ1;BKK;@ 06:00;Exp 06:00\nXA2;BKK;@ 06:00;Exp 06:00", "ZQ1 06:00, XA2 06:00"),
        ("Flt;From;STA;ETA\nZQ1;BKK;@ 06:00;06:20\nXA4002;BKK;@ 06:00;06:20", "ZQ1 06:20"),
        ("Flt;From;STA\nZQX1;BKK;@ 06:00\nZQ1;BKK;@ 06:00", "ZQ1 06:00"),
    ],
    "direction": [
        (f"{header};Flight;Scheduled\n{arrival};ZQ1;@ 06:00\n{departure};ZQ2;@ 07:00", "ZQ1 06:00")
        for header, arrival, departure in [
            ("ArrivalDepartureIndicator", "A", "D"),
            ("MVT_TYPE", "ARR", "DEP"),
            ("Flugrichtung", "Ankunft", "Abflug"),
            ("L/S", "L", "S"),
            ("Sens", "Arrivée", "Départ"),
            ("is_arrival", "true", "false"),
            ("Departure?", "N", "Y"),
            ("Bound", "I", "O"),
            ("KZ", "A", "D"),
            ("Status", "Arrival", "Departure"),
            ("Board section", "Arrivals", "Departures"),
        ]
    ],
    "cancelled": [
        (f"Flight;Scheduled;{header}\nZQ1;@ 06:00;{operating}\nZQ2;@ 07:00;{cancelled}", "ZQ1 06:00")
        for header, operating, cancelled in [
            ("OPS_STATUS_CD", "SCH", "CNX"),
            ("publicFlightState.flightStates", "SCH", "SCH, CNX"),
            ("Observaciones", "En hora", "Vuelo cancelado"),
            ("Info", "On time", "This flight has been cancelled"),
            ("Tilanne", "", "Peruttu"),
            ("运行状态", "正常", "航班取消"),
            ("Status;Comment", "Scheduled;", "Scheduled;CANCELLED due weather"),
            ("state", "FlightActive", "FlightCanceled"),
            ("isCanceled", "false", "true"),
            ("CNCL", "", "Y"),
            ("State code", "S", "C"),
            ("ETA", "On time", "Cancelled"),
            ("Status;Remarks", "Landed;return flight cancelled", "XLD;"),
            ("Cancellation Code", "", "B"),
        ]
    ],
    "time in status": [
        (f"Flight;Scheduled;Remark\nZQ1;@ 23:30;{cell}", f"ZQ1 {time}")
        for cell, time in [
            ("Landed 23:09", "23:15"),
            ("Arrived at 11:41 PM", "23:41"),
            ("At gate 00:20 (15/04/2026)", "2026-04-15 00:20"),
            ("Delayed until 01:10", "2026-04-15 01:10"),
            ("erwartet 23.50", "23:50"),
            ("Prévu à 23h45", "23:45"),
            ("Est:23:44", "23:44"),
            ("EXP2340", "23:40"),
            ("預計23:40到站", "23:40"),
            ("23:47 Arrived", "23:47"),
            ("Delayed, next info at 22:00", "23:30"),
            ("Delayed by 1:30", "23:30"),
            ("Departed 19:05", "23:30"),
            ("Departed 19:05, expected 23:55", "23:55"),
        ]
    ],
    "headers": [
        (f"{header}\nZQ1;@ 06:00;06:05;06:12;300;250;50", "ZQ1 06:12 200p")
        for header in [
            "FLT_NBR;SCHED_ARR_DTTM;EST_IN_BLK;ACT_IN_BLK;SEATS;TotalPassengerCount;TransferPassengerCount",
            "Flugnummer;Planzeit;Landung;Ist-Ankunftszeit;Sitze;Passagierzahl;Umsteiger",
            "Nº vuelo;Hora programada;Hora estimada;Hora real;Asientos;Pasajeros;Pasajeros en conexión",
            "航班号;计划到达时间;预计到达时间;实际到达时间;座位数;旅客人数;中转旅客",
            "ident;scheduled_in;actual_on;actual_in;capacity;pax_on_board;connecting_pax",
            "FLIGHTNO;SCHEDTIME;ESTTIME;ACTCHOX;MAXPAX;ACTPAX;TRANSPAX",
            "AODB_FLT;AODB_SIBT;AODB_ALDT;AODB_AIBT;Booked Pax;Actual Pax;Xfer Pax",
        ]
    ],
    "zero passengers": [
        ("Flight;STA;ATA;Pax;Bags\nZQ1;@ 06:00;06:00;90;70\nZQ2;@ 07:00;;0;0", "ZQ1 06:00 70b, ZQ2 07:00"),
        ("Flight;STA;PaxTotal;PaxTransit\nZQ1;@ 06:00;0;7\nZQ2;@ 07:00;0;0", "ZQ1 06:00, ZQ2 07:00"),
        ("Flight;STA;ATA;Pax\nZQ1;@ 06:00;06:00;0\nZQ2;@ 07:00;;0\nZQ3;@ 08:00;;9", "ZQ2 07:00, ZQ3 08:00 9p"),
        ("Flight;STA;Bags;Transfer bags;Pax\nZQ1;@ 06:00;0;7;80", "ZQ1 06:00 80p"),
        ("Flight;STA;Act Pax;Booked Pax\nZQ1;@ 06:00;0;170\nZQ2;@ 07:00;90;95", "ZQ1 06:00 170p, ZQ2 07:00 90p"),
    ],
    "no passengers": [
        (f"Flight;Scheduled;{header}\nZQ1;@ 06:00;{usual}\nZQ2;@ 07:00;{other}", "ZQ1 06:00")
        for header, usual, other in [
            ("IsFreighter", "N", "Y"),
            ("all_cargo_flag", "0", "1"),
            ("isPassenger", "true", "false"),
            ("Service Type Code", "J", "P"),
            ("Kind", "PAX", "POS"),
            ("Pax/Cargo", "P", "C"),
            ("Flight category", "Scheduled passenger", "Positioning flight"),
            ("Verkehrsart", "Linie", "Fracht"),
            ("A/C", "77W", "77F"),
            ("Equipment", "320", "TRN"),
            ("Transport mode", "Air", "Bus"),
            ("is_train", "no", "yes"),
            ("From", "Köln", "Köln Hbf"),
            ("Remarks", "Bus gate", "Ferry flight"),
        ]
    ],
    "list of numbers": [
        (json.dumps([{"sta": "@ 06:00"} | entry]), "ZQ1 06:00")
        for entry in [
            {"flightNumbers": ["ZQ 1", *(f"XA {number}" for number in range(4001, 4030))]},
            {"flights": [{"carrier": "ZQ", "number": 1}, {"carrier": "XA", "number": 4001}]},
            {"numbers": [{"code": "XA4001", "operating": False}, {"code": "ZQ1", "operating": True}]},
            {"flight": "ZQ1", "codeshares": [{"flight": "XA4001", "sta": "@ 06:00"}]},
        ]
    ],
    "twin columns": [
        ("Date;Flight;Scheduled Time;Arrival Time\n@;ZQ1;02:10;06:00\n@;ZQ2;11:30;03:00", "ZQ1 06:00, ZQ2 03:00"),
        ("Flight;STA;Gate Arrival;Arrival Runway\nZQ1;@ 06:00;06:12;25", "ZQ1 06:12"),
        ("Flight;STA;Arrival Gate;Actual Runway\nZQ1;@ 06:00;105;25", "ZQ1 06:00"),
        ("Flight;Flight No;Airline;STA;Sched Arr\n0001;ZQ1;Zed Air;06:00;@T06:00", "ZQ1 06:00"),
        ("Flight;Scheduled;STA\nZQ1;Y;@ 06:00\nZQ2;N;@ 07:00", "ZQ1 06:00, ZQ2 07:00"),
        ("Date;Flight;SCHEDULED_TIME;SCHEDULED_ARRIVAL;ARRIVAL_TIME\n@;ZQ1;205;600;612", "ZQ1 06:12"),
        ("Date;Flight;Scheduled;Arrival\n@;ZQ1;95;06:00\n@;ZQ2;180;07:00", "ZQ1 06:00, ZQ2 07:00"),
        ("Flight;STA UTC;STA Local;Arrived\nZQ1;@ 06:00;@ 14:00;true", "ZQ1 14:00"),
        ("Flight;STA;Pax;Passengers\nZQ1;@ 06:00;90;90.0\nZQ2;@ 07:00;;80", "ZQ1 06:00 90p, ZQ2 07:00 80p"),
        ("Flight;STA;Baggage\nZQ1;@ 06:00;7\nZQ2;@ 07:00;12", "ZQ1 06:00, ZQ2 07:00"),
        ("Flight;STA;Baggage\nZQ1;@ 06:00;7\nZQ2;@ 07:00;120", "ZQ1 06:00 7b, ZQ2 07:00 120b"),
        ("Flight;STA;Estimated;Est Chocks\nZQ1;@ 06:00;06:10;06:20\nZQ2;@ 07:00;07:10;", "ZQ1 06:20, ZQ2 07:10"),
    ],
    "number or callsign": [
        (
            "Call Sign;Flight IATA;STA\nZQX7K;ZQ1;@ 06:00\nXAX2;;@ 07:00\n;XB3;@ 08:00",
            "ZQ1 06:00, XAX2 07:00, XB3 08:00",
        ),
        ("Carrier;No;ATC callsign;STA\nZQ;1;;@ 06:00\n;;XAX2;@ 07:00", "ZQ1 06:00, XAX2 07:00"),
    ],
    "zero time": [
        (
            "Flight;STA;Chocks\nZQ1;@ 14:00;0000\nZQ2;@ 23:50;0000\nZQ3;@ 22:00;0000",
            "ZQ1 14:00, ZQ2 23:50, ZQ3 22:00",
        ),
        ("Flight;STA;ATA;Delay\nZQ1;@ 23:40;00:00;0\nZQ2;@ 19:00;00:00;300", "ZQ1 23:40, ZQ2 2026-04-15 00:00"),
        ("Flight;STA;ATA;ETA\nZQ1;@ 14:00;@ 00:00:00;0001-01-01T00:00:00\nZQ2;@ 15:00;0;0", "ZQ1 14:00, ZQ2 15:00"),
    ],
    "dated by departure": [
        (
            "FL_DATE;OP_CARRIER;OP_CARRIER_FL_NUM;CRS_DEP_TIME;CRS_ARR_TIME;ARR_TIME\n@;ZQ;1;2200;130;125",
            "ZQ1_2026-04-15 2026-04-15 01:25",
        ),
        ("Flight;Departure;STA\nZQ1;@ 22:00;05:00\nZQ2;@ 10:00;09:50", "ZQ1_2026-04-15 2026-04-15 05:00, ZQ2 09:50"),
        ("Departure date;Flight;STA;STD\n@;ZQ1;05:00;22:00", "ZQ1_2026-04-15 2026-04-15 05:00"),
        ("Arrival date;Flight;STD;STA\n@;ZQ1;22:00;05:00", "ZQ1 05:00"),
        ("Date;Flight;STA;STD\n@;ZQ1;05:00;11:00\n@;ZQ2;06:00;07:00", "ZQ1 05:00, ZQ2 06:00"),
    ],
    "two legs": [
        ("Flug;Von;Geplant\nZQ1;MFM;@ 06:00\nZQ1;SWA;@ 07:00\nZQ1;MFM;@ 20:00", "ZQ1 06:00, ZQ1_2 07:00, ZQ1_3 20:00"),
        ("Flight;From;STA\nZQ1;SYD;@ 06:00\nZQ1;SIN;@ 06:00", "ZQ1 06:00"),
    ],
    "XML and nested JSON": [
        (content, "ZQ1 06:00")
        for content in [
            '<r><Arrival no="ZQ1" sta="@ 06:00"/><Departure no="ZQ2" std="@ 07:00"/></r>',
            '<f:l xmlns:f="u"><f:Flight><f:Id>ZQ1</f:Id><f:Times><f:STA>@ 06:00</f:STA></f:Times></f:Flight></f:l>',
            '<l date="@"><f><flight>ZQ1</flight><time>06:00</time></f><f><flight>ZQ2</flight><time>07:00</time>'
            '<status code="X">Cancelled</status></f></l>',
            '<l><f><flight>ZQ1</flight><time type="scheduled">@ 05:30</time><time type="actual">06:00</time></f></l>',
            '<l><row><c name="Flight">ZQ1</c><c name="STA">@ 06:00</c></row></l>',
            '{"numberOfFlights": 9, "time": "@ 01:00",'
            ' "flights": [{"flightId": "ZQ1", "arrival": {"scheduled": "@ 06:00"}}]}',
            '[{"date": "@", "cargo": false, "list": [{"time": "06:00", "flight": [{"no": "ZQ 1"}]}]},'
            ' {"date": "@", "cargo": true, "list": [{"time": "07:00", "flight": [{"no": "ZQ 2"}]}]}]',
            '{"@": [{"flight": "ZQ1", "time": "06:00"}]}',
            '{"columns": ["flight", "sta"], "data": [["ZQ1", "@ 06:00"]]}',
            '{"flight": {"0": "ZQ1"}, "sta": {"0": "@ 06:00"}}',
        ]
    ],
    "date in three columns": [
        ("Tag;Monat;Jahr;Flug;Zeit\n14;Apr;26;ZQ1;06:00", "ZQ1 06:00"),
        ("Year;Month;DayofMonth;DayOfWeek;Flight;STA\n2026.0;04;14;2;ZQ1;0600", "ZQ1 06:00"),
        ("YYYY;MM;DD;Flight;STA\n2026;4;14;ZQ1;06:00", "ZQ1 06:00"),
    ],
}
CASES = {f"{kind} {number}": case for kind, cases in KINDS.items() for number, case in enumerate(cases, start=1)}


@pytest.mark.parametrize("case", CASES)
def test_is_read_rightly(case):
    content, right = CASES[case]
    assert planned(content) == right


TERMINALS = "Flight;From;STA;ATA;Arr Terminal;Bags\n" + "\n".join(
    ["ZQ1;KIX;@ 06:00;;T2;", "XA2;SIN;@ 07:00;07:09;Terminal 1;", "XB4002;SIN;@ 07:00;07:09;;", "XD3;BKK;@ 08:00;;;"]
)


def test_one_terminal_of_many():
    assert planned(TERMINALS + "\nXD4;MNL;@ 09:00;;1;many", terminals=("2",)) == "ZQ1 06:00, XD3 08:00"
    assert "row 5: no terminal is named, so kept" in notices(TERMINALS.replace("@", DAY), terminals=("2",))
    (advice,) = (each for each in read(TERMINALS.replace("@", DAY)).notices if "all are planned" in each)
    assert planned(TERMINALS, **suggested(advice)) == "ZQ1 06:00, XD3 08:00"
    assert "no flight is at terminal '9'" in warnings(TERMINALS, terminals=("9",))[0]


def test_a_flight_that_changes_terminal_is_in_one_plan():
    content = "Flight;STA;Terminal\nZQ1;@ 06:00;1\nZQ1;@ 06:00;2\nZQ2;@ 07:00;1"
    assert [planned(content, terminals=(each,), duplicates="last") for each in "12"] == ["ZQ2 07:00", "ZQ1 06:00"]
    assert "they differ in terminal" in refusal(content.replace("@", DAY), terminals=("1",))


def test_local_times_with_a_false_offset():
    content = "Flight;STA (local);ETA\nZQ1;@T06:00:00Z;@T06:20:00.000Z"
    assert planned(content) == "ZQ1 14:20"
    assert planned(content, ignore_offsets=True) == "ZQ1 06:20"
    assert "--ignore-offsets" in warnings(content)[0]
    assert "--times-in does not apply" in warnings(content, times_in=ZONE)[0]
    assert not warnings(content, ignore_offsets=True)


def test_a_date_that_may_be_either_end_is_asked_about():
    content = "Date;Flight;STD;STA\n@;ZQ1;22:00;05:00\n@;ZQ2;07:00;09:00"
    assert "'STA' is before 'STD' in rows 2; give --dated-by departure" in refusal(content.replace("@", DAY))
    assert planned(content, dated_by="departure") == "ZQ1_2026-04-15 2026-04-15 05:00, ZQ2 09:00"
    assert planned(content, dated_by="arrival") == "ZQ1 05:00, ZQ2 09:00"


@pytest.mark.parametrize(
    ("header", "cells", "right"),
    [
        ("Bags unloaded by ramp", ("150", "90"), "ZQ1 06:00 150b, ZQ2 07:00 90b"),
        ("Kolli", ("150", "90"), "ZQ1 06:00 150b, ZQ2 07:00 90b"),
        ("Actual docking", ("06:09", "07:20"), "ZQ1 06:09, ZQ2 07:20"),
        ("Inne kl's", ("06:09", "07:20"), "ZQ1 06:09, ZQ2 07:20"),
        ("Gate remark", ("", "Cancelled"), "ZQ1 06:00"),
        ("Kierunek", ("L", "S"), "ZQ1 06:00"),
    ],
)
def test_an_unused_column_that_matters_is_a_warning_whose_flag_works(header, cells, right):
    content = f"Flight;STA;{header}\nZQ1;@ 06:00;{cells[0]}\nZQ2;@ 07:00;{cells[1]}"
    (warning,) = warnings(content)
    options = suggested(warning.rpartition(" or ")[2])
    assert (planned(content, **options), warnings(content, **options)) == (right, [])


@pytest.mark.parametrize(
    ("headers", "first", "second", "right"),
    [
        ("From;ELDT", "BKK;06:00", "BKK;06:00", "ZQ1 06:06, XA2 06:06"),
        ("Op type", "Landing", "Takeoff", "ZQ1 06:00"),
        ("Gate", "N5", "CANCELLED", "ZQ1 06:00"),
        ("Cancel reason", "", "Weather", "ZQ1 06:00"),
        ("Cancelled at", "", "@ 02:00", "ZQ1 06:00"),
        ("Status", "Cancellation withdrawn", "Flug fällt aus", "ZQ1 06:00"),
        ("Airline", "Zed Air", "Exa Cargo", "ZQ1 06:00"),
        ("Pax;Cnx", "150;50", "90;0", "ZQ1 06:00 100p, XA2 06:00 90p"),
        ("Pax terminal", "2", "2", "ZQ1 06:00, XA2 06:00"),
        ("Heure bloc", "06:09", "06:20", "ZQ1 06:09, XA2 06:20"),
        ("Block time", "02:10", "11:20", "ZQ1 06:00, XA2 06:00"),
        ("Actual arrival stand", "605", "612", "ZQ1 06:00, XA2 06:00"),
        ("aircraftMovement.estimatedTime", "/Date(1776118140000)/", "", "ZQ1 06:09, XA2 06:00"),
    ],
)
def test_further_columns_of_two_flights_due_at_one_time(headers, first, second, right):
    content = f"Flight;STA;{headers}\nZQ1;@ 06:00;{first}\nXA2;@ 06:00;{second}"
    assert (planned(content), warnings(content)) == (right, [])


def test_the_only_count_of_passengers_is_taken_aloud_despite_a_strange_word():
    content = "Flight;STA;Pax LDM\nZQ1;@ 06:00;150"
    (warning,) = warnings(content)
    assert (planned(content), planned(content, **suggested(warning))) == ("ZQ1 06:00 150p", "ZQ1 06:00")


def test_cancelled_is_no_stand(tmp_path):
    (path := tmp_path / "flights.csv").write_text("Flight,STA,Gate\nZQ1,06:00,N5\nXA2,07:00,CANCELLED")
    assert read_stands(path) == ["N5"]


def test_a_smaller_second_count_may_be_those_who_fly_on():
    content = "Flight;STA;Pax;Interline pax\nZQ1;@ 06:00;150;50"
    (warning,) = warnings(content)
    assert planned(content, **suggested(warning)) == "ZQ1 06:00 100p"


def test_a_column_of_day_changes_dates_the_arrival():
    content = "Date;Flight;From;To;STD;STA;Day change\n@;ZQ1;KIX;TRM;03:00;06:00;0\n@;ZQ2;LAX;TRM;23:30;06:10;+2"
    assert planned(content) == "ZQ1 06:00, ZQ2_2026-04-16 2026-04-16 06:10"


def test_one_column_for_the_other_airport_tells_two_legs_apart():
    assert planned("Flight;A/D;Destination;Time\nZQ1;A;MFM;@ 06:00\nZQ1;A;SWA;@ 09:00") == "ZQ1 06:00, ZQ1_2 09:00"


def test_a_plan_has_its_on_block_suggested_as_the_schedule():
    assert "--column scheduled=on_block" in refusal(f"flight,on_block,trip_starts\nZQ1,{DAY} 06:00,{DAY} 06:08")


def test_ordinary_extra_columns_raise_no_warning():
    header = "Flight;STA;ATA;Pax;Seats;Bag weight;Last updated;Block time;Runway;Handler;Crew;Dep gate;Pier;Row id"
    rows = [
        "ZQ1;@ 06:00;06:09;90;180;1500;@ 06:30;02:10;07L;Dnata;6;A3;A;101",
        "ZQ2;@ 07:00;;80;220;900;@ 06:31;03:00;;;7;;D;102",
    ]
    content = "\n".join([header, *rows])
    assert (planned(content), warnings(content)) == ("ZQ1 06:09 90p, ZQ2 07:00 80p", [])


@pytest.mark.parametrize(
    "content",
    [
        "ZQ1;KIX;@ 06:00\nXA2;SIN;@ 07:00",
        "Kood;Kust;Aeg\nZQ1;KIX;@ 06:00\nXA2;SIN;@ 07:00",
        "CHOPR;CHNMR;CHSTL\nZQ;1;@ 06:00\nXA;2;@ 07:00",
        "Flight;ETA\nZQ1;@ 06:00\nXA2;@ 07:00",
        '{"departures": [{"flight": "ZQ1", "time": "@ 06:00"}, {"flight": "XA2", "time": "@ 07:00"}]}',
        "Flight;To;Time\nZQ1;KIX;@ 06:00\nXA2;SIN;@ 07:00",
    ],
)
def test_a_refusal_names_flags_that_work(content):
    assert planned(content, **suggested(refusal(content.replace("@", DAY)))) == "ZQ1 06:00, XA2 07:00"
