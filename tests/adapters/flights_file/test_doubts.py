"""Columns that change the plan, though their headers do not say how. All files here are invented."""

import pytest

from tests.adapters.flights_file.test_kinds import DAY, planned, suggested, warnings
from tests.support.flights_files import refusal

ALL = "ZQ1 06:00, XA2 07:00, XD3 08:00"
TWO = "ZQ1 06:00, XD3 08:00"


def three(header, first, second, third=None):
    return f"Flight,Scheduled,{header}\nZQ1,@ 06:00,{first}\nXA2,@ 07:00,{second}\nXD3,@ 08:00,{third or first}"


def three_in_xml(mark):
    rows = zip(("ZQ1", "XA2", "XD3"), "678", ("", mark, ""), strict=True)
    flights = (f"<leg><flight>{number}</flight><sta>@ 0{hour}:00</sta>{more}</leg>" for number, hour, more in rows)
    return f"<legs>{''.join(flights)}</legs>"


@pytest.mark.parametrize(
    ("content", "right"),
    [
        (three_in_xml("<cancelled/>"), TWO),
        (three_in_xml("<status><Canceled></Canceled></status>"), TWO),
        (three("Pax,Transfer %", "200,25", "100,50"), "ZQ1 06:00 150p, XA2 07:00 50p, XD3 08:00 150p"),
        (three("Pax,Conn pax pct", "200,0.25", "100,0.5"), "ZQ1 06:00 150p, XA2 07:00 50p, XD3 08:00 150p"),
        (three("Bags,% transfer", "200,12.5%", "100,1 %"), "ZQ1 06:00 175b, XA2 07:00 99b, XD3 08:00 175b"),
        (three("Operated", "Y", "N"), TWO),
        (three("Active", "false", "true"), "XA2 07:00"),
        (three("Non-revenue,ATA", "N,06:00", "Y,07:00", "N,08:00"), TWO),
        (three("Scrubbed?", "", "x"), TWO),
        (three("FlightNature", "1", "2"), TWO),
        (three("Mov", "1", "2"), TWO),
        (three("Movement", "Arrived", "Departed"), TWO),
        (three("Status", "Landed 06:10", "Gate closed", "Cancelled"), "ZQ1 06:16"),
        (three("Updated Time", "06:09", "07:40", "08:15"), "ZQ1 06:09, XA2 07:40, XD3 08:15"),
        (three("Pax,Bags Offloaded", "170,120", "150,50"), "ZQ1 06:00 120b, XA2 07:00 50b, XD3 08:00 120b"),
        (three("ATA,Block time", "06:05,06:20", "07:05,07:30", "08:05,08:10"), "ZQ1 06:20, XA2 07:30, XD3 08:10"),
    ],
)
def test_a_doubt_is_one_warning_whose_flag_settles_it(content, right):
    [warning] = warnings(content)
    assert planned(content) != right
    assert planned(content, **suggested(warning)) == right
    assert not warnings(content, **suggested(warning))


@pytest.mark.parametrize(
    ("content", "right"),
    [
        (three("Status", "Delayed 45 min", "1h 10m late", "Early by 5 mins"), "ZQ1 06:45, XA2 08:10, XD3 07:55"),
        (three("Status,ETA", "Delayed 2 hours,", "Delayed 45 min,07:30"), "ZQ1 08:00, XA2 07:30, XD3 10:00"),
        (three("Pax,T/F Pax", "170,20", "150,50"), "ZQ1 06:00 150p, XA2 07:00 100p, XD3 08:00 150p"),
        (three("Pax F,Pax J,Pax Y", "4,26,120", ",10,90", ",,"), "ZQ1 06:00 150p, XA2 07:00 100p, XD3 08:00"),
        (three("Adults,Children,Infants", "140,10,2", "90,10,0", ",,"), "ZQ1 06:00 150p, XA2 07:00 100p, XD3 08:00"),
        (three("Adult+Child Pax", "150", "100"), "ZQ1 06:00 150p, XA2 07:00 100p, XD3 08:00 150p"),
        (three("Pax,Adults,Children", "99,80,9", "99,70,9"), "ZQ1 06:00 99p, XA2 07:00 99p, XD3 08:00 99p"),
        (three_in_xml("").replace("</leg>", "<cancelled/></leg>"), ALL),
        (three_in_xml("<cancelled>true</cancelled>").replace("</leg>", "<cancelled/></leg>", 1), TWO),
        (three("Pax,Load %", "170,85", "150,75"), "ZQ1 06:00 170p, XA2 07:00 150p, XD3 08:00 170p"),
        (three("Pax Revenue", "1800", "2200"), ALL),
        (three("Seats J,Seats Y", "20,150", "12,160"), ALL),
        (three("Status", "Expected in 20 min", "Delayed - next info in 30 min"), ALL),
        (three("VIP,Towed,Wheelchair", "N,N,N", "Y,Y,Y"), ALL),
        (three("Cleaned,ATA", "N,06:00", "Y,07:00", "N,08:00"), ALL),
        (three("Wifi,Status,Pax", "N,,", "Y,On time,90"), "ZQ1 06:00, XA2 07:00 90p, XD3 08:00"),
        (three("Origin,Status", "BKK,Landed", "MNL,Departed"), ALL),
        (three("Updated", "05:00", "05:00"), ALL),
    ],
)
def test_what_is_certain_is_read_without_a_warning(content, right):
    assert (planned(content), warnings(content)) == (right, [])


def test_a_part_that_is_no_count_is_a_mistake():
    content = three("Adults,Children", "140,10", "90,ten").replace("@", DAY) + f"\nXB4,{DAY} 09:00,80,3"
    assert "row 3, column 'Children': 'ten' is not a number" in refusal(content)


@pytest.mark.parametrize("share", ["120", "-5", "half", "nan"])
def test_a_share_that_is_no_percentage_is_a_mistake(share):
    content = three("Pax,Transfer %", "200,25", f"100,{share}").replace("@", DAY)
    message = refusal(content, columns={"transfer_passengers": "Transfer %"})
    assert f"row 3, column 'Transfer %': '{share}' is not a percentage" in message


def test_the_refusal_of_coded_directions_suggests_a_flag_that_leaves_out_departures():
    content = three("Direction", "1", "2")
    assert planned(content, **suggested(refusal(content.replace("@", DAY)))) == TWO


def test_a_mark_that_no_cell_holds_is_a_warning():
    [warning] = warnings(three("Operated", "Y", "N"), columns={"cancelled": "Operated=No"})
    assert "no cell of 'Operated' is 'No'" in warning


@pytest.mark.parametrize(
    "remark", ["Replaced by bus", "Operated by coach", "Rail replacement", "Schienenersatzverkehr"]
)
def test_a_flight_that_is_replaced_on_the_ground_gets_no_belt(remark):
    assert planned(three("Status", "Landed", remark)) == TWO
    assert planned(three("Status,Remarks", "Landed,", f"Scheduled,{remark}")) == TWO


@pytest.mark.parametrize("remark", ["Bus gate", "Passengers by bus", "Replaced by Airbus", "Not replaced by bus"])
def test_an_apron_bus_replaces_no_flight(remark):
    assert planned(three("Status,Remarks", "Landed,", f"Scheduled,{remark}")) == ALL


@pytest.mark.parametrize("remark", ["Landed in Macau", "ARRIVED AT MFM", "Gelandet in Köln"])
def test_a_landing_at_a_named_place_keeps_its_belt_with_a_warning(remark):
    for content in (three("Status", "Landed", remark), three("Status,Remarks", "On time,", f"Delayed,{remark}")):
        [warning] = warnings(content)
        assert "row 3" in warning
        assert "perhaps elsewhere" in warning
        assert planned(content) == ALL


@pytest.mark.parametrize(
    "content",
    [
        three("Status", "Landed in Hong Kong", "On time"),
        three("Status", "Landed", "Arrived at Gate 5", "Arrived in Terminal 2"),
        three("Status", "Landed", "Landed at 07:20", "Arrived in fog"),
        three("Status,AIBT", "Landed,06:00", "Landed in Macau,11:00", "Landed,08:00"),
    ],
)
def test_a_landing_here_is_not_doubted(content):
    assert not warnings(content)
