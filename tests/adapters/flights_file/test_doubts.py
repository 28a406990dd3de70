"""Columns that change the plan, though their headers do not say how. All files here are invented."""

import pytest

from tests.adapters.flights_file.test_kinds import DAY, planned, suggested, warnings
from tests.support.flights_files import refusal

ALL = "ZQ1 06:00, XA2 07:00, XD3 08:00"
TWO = "ZQ1 06:00, XD3 08:00"


def three(header, first, second, third=None):
    return f"Flight,Scheduled,{header}\nZQ1,@ 06:00,{first}\nXA2,@ 07:00,{second}\nXD3,@ 08:00,{third or first}"


@pytest.mark.parametrize(
    ("content", "right"),
    [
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


def test_the_refusal_of_coded_directions_suggests_a_flag_that_leaves_out_departures():
    content = three("Direction", "1", "2")
    assert planned(content, **suggested(refusal(content.replace("@", DAY)))) == TWO


def test_a_mark_that_no_cell_holds_is_a_warning():
    [warning] = warnings(three("Operated", "Y", "N"), columns={"cancelled": "Operated=No"})
    assert "no cell of 'Operated' is 'No'" in warning
