import pytest

from adapters.flights_file import ReadingOptions
from adapters.flights_file.departures import read_departures
from adapters.flights_file.named_columns import read_named_columns
from dispatcher.errors import InputError
from tests.support.flights_files import airport_in, flights

ZONE = airport_in("Asia/Hong_Kong").tz
BOTH = """\
Date;A/D;Flt No;From/To;STA/STD;Off Blocks;Remarks;Gate;Bags;Haul;Check-in aisle;ULDs;Term
14/04/2026;A;ZQ1;KIX;06:00;;Landed;N5;90;;;;1
14/04/2026;D;ZQ2;LHR;07:00;07:12;Departed;N5;210;Long haul;B C;6;1
14/04/2026;D;XA4002;LHR;07:00;07:12;Departed;N5;;;;;1
14/04/2026;D;ZQ2;SIN;09:00;;Cancelled;;80;;A;;2
"""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "flights.csv"


def test_one_file_gives_both_directions(path):
    path.write_text(BOTH)
    first, second = read_departures(path, ZONE).departures
    assert (first.id, first.destination, f"{first.off_block.astimezone(ZONE):%R}") == ("ZQ2_2026-04-14", "LHR", "07:12")
    assert (first.bags, first.haul, first.aisles, first.containers) == (210, "long", ("B", "C"), 6)
    assert (second.id, second.cancelled, second.haul) == ("ZQ2_2026-04-14_2", True, "short")
    assert read_departures(path, ZONE, ReadingOptions(terminals=("T2",))).departures == [second]
    assert [(each.number, each.origin) for each in flights(BOTH)] == [("ZQ1", "KIX")]


def test_a_mistake_in_a_column_of_departures_is_named(path):
    path.write_text(BOTH.replace("Long haul", "far"))
    with pytest.raises(InputError, match="row 3, column 'Haul': 'far' is neither short nor long"):
        read_departures(path, ZONE)


def test_arrivals_are_not_taken_for_departures(path):
    path.write_text("Flight,From,STA\nZQ1,KIX,2026-04-14 06:00\n")
    with pytest.raises(InputError, match="seems to list arrivals"):
        read_departures(path, ZONE)


def test_every_row_of_the_real_departures_is_one(shared):
    paths = sorted(shared.glob("data/departures/hub/*.csv"))
    assert paths
    for each in paths:
        found, said = read_departures(each, ZONE)
        assert (len(found), said) == (len(each.read_text().splitlines()) - 1, [])


def test_a_plain_table_is_read_by_its_names(path):
    path.write_text("Connections\n\nBags;Arrival\n12;ZQ1_2026-04-14\n")
    assert read_named_columns(path, ("arrival", "bags")).texts("bags") == ["12"]
    with pytest.raises(InputError, match="needs the columns 'arrival', 'departure'"):
        read_named_columns(path, ("arrival", "departure"))
