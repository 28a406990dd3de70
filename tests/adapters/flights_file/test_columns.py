import pytest

from adapters.flights_file import ReadingOptions, assumptions, read_stands
from tests.support.airports import example_airport
from tests.support.flights_files import CLEAN, clean, flights, notices, read, refusal

BODY = CLEAN.split("\n", 1)[1]


def one(header, cells, **options):
    """The flight of a file that has these columns beside the two required ones."""
    return flights(f"flight;scheduled;{header}\nCX300;2025-12-19 06:00;{cells}\n", **options)[0]


@pytest.mark.parametrize(
    "header",
    [
        "FLIGHT,Origin,SCHEDULED,On-Block,Status,STAND,Bags,International",
        "Flight No.,From,STA,ATA,Remarks,Bay,Bag count,Int/Dom",
        "Flt #,ADEP,SIBT,AIBT,Flight status,Parking position,No. of bags,I/D",
        "flightNumber,origin,scheduledTime,Chocks on,state,stand,totalBags,isInternational",
        "Arr Flight,Orig,Scheduled time of arrival (local),Actual Arrival Time,Status,Gate,Pieces,Type",
        "Flug,Von,Geplant,On Blocks (LT),Status,Position,Gepäck,Intl",
    ],
)
def test_headers_of_the_trade(header):
    assert flights(f"{header}\n{BODY}".replace(",yes", ",I").replace(",no\n", ",D\n")) == clean()


def test_more_headers_of_the_trade():
    flight = one("EIBT;Pax;A/C Type;Belt", "06:10;180;77W;4.0")
    assert (f"{flight.estimated:%M}", flight.passengers, flight.aircraft) == ("10", 180, "77W")
    assert flight.recorded_carousel == "4"


def test_unfamiliar_headers_are_listed_and_can_be_named():
    content = f"Reis,Fra,Klokka,Inne,Status,Plass,Kolli,Utland\n{BODY}"
    message = refusal(content)
    assert "row 1: no column is known as flight or scheduled" in message
    assert "give --column flight=Reis --column scheduled=Klokka" in message
    assert "'Reis', 'Fra', 'Klokka'" in message
    columns = {"flight": "reis", "scheduled": "KLOKKA"}
    assert "columns not used: 'Fra', 'Inne', 'Plass', 'Kolli', 'Utland'" in notices(content, columns=columns)
    columns |= {"origin": "Fra", "on_block": "Inne", "stand": "#6", "bags": "Kolli", "international": "Utland"}
    assert flights(content, columns=columns) == clean()


def test_a_file_without_a_header_is_read_by_position():
    names = CLEAN.split("\n")[0].split(",")
    assert flights(BODY, columns={name: f"#{place}" for place, name in enumerate(names, start=1)}) == clean()


def test_mistakes_in_column_flags():
    assert "did you mean 'bags'?" in refusal(CLEAN, columns={"bag": "bags"})
    assert "there is no column 'stnd'; did you mean 'stand'?" in refusal(CLEAN, columns={"stand": "stnd"})
    assert flights(CLEAN, columns={"bags": ""})[0].bags is None


def test_a_header_of_two_rows():
    content = "Flight,Scheduled,,Actual,,Stand\n,Date,Time,Date,Time,\nCX300,19/12/2025,23:50,20/12/2025,00:10,N5\n"
    (flight,) = flights(content, timezone="UTC")
    assert (f"{flight.scheduled:%d %R}", f"{flight.on_block:%d %R}", flight.stand) == ("19 23:50", "20 00:10", "N5")


def test_rival_columns():
    assert one("Gate;Stand", "23;N5").stand == "N5"
    assert one("Bags;bags", "90;90").bags == 90
    content = "flight,scheduled,Bags,Bag count\nCX300,2025-12-19 06:00,90,80\n"
    assert "'Bags' (#3) and 'Bag count' (#4) could each be bags; choose with --column 'bags=#3'" in refusal(content)
    assert flights(content, columns={"bags": "#4"})[0].bags == 80


def test_a_touch_down_is_not_an_on_block_time():
    assert f"{one('ATA;AIBT', '06:01;06:09').on_block:%M}" == "09"
    landed = one("ETA;ALDT", "06:30;06:01")
    assert (landed.on_block, f"{landed.estimated:%M}") == (None, "07")


@pytest.mark.parametrize(
    "cell", ["cx 300", " Cx-300", "CX300 / BA4567", "CX300, QF 8812", "\uff23\uff38300", "CX\u200b300"]
)
def test_flight_numbers(cell):
    assert flights(f"flight;scheduled\n{cell};2025-12-19 06:00\n")[0].id == "CX300_2025-12-19"


def test_flight_number_in_several_columns():
    content = "Airline,Flight No,Suffix,STA\ncx,807,D,2025-12-19 06:00\nBA,BA31,,2025-12-19 07:00\n"
    assert [each.number for each in flights(content)] == ["CX807D", "BA31"]
    assert "--column airline=HEADER" in refusal(content.replace("cx", "Cathay Pacific"))


@pytest.mark.parametrize(
    ("header", "international", "domestic"),
    [
        ("international", "YES Y I true 1 Intl ja x Non-Schengen", "no n D FALSE 0 Domestic nein Schengen"),
        ("Domestic", "no N I", "yes Y D"),
        ("Schengen", "N", "Y"),
    ],
)
def test_international(header, international, domestic):
    assert all(one(header, word).international for word in international.split())
    assert not any(one(header, word).international for word in domestic.split())


@pytest.mark.parametrize(
    ("status", "cells"),
    [
        ("cancelled", ["Canceled", "CNL", "cx", "Flight cancelled", "Cancelled - weather", "Annulé", "Not operating"]),
        ("diverted", ["DIV", "Diverted to MFM"]),
        ("expected", ["", "Landed 06:12", "At gate", "Diverted from SZX", "not cancelled", "CX 302 follows"]),
    ],
)
def test_status(status, cells):
    assert {one("status", cell).status for cell in cells} == {status}


def test_status_in_a_column_of_flags_or_in_unknown_words():
    assert one("Cancelled;Diverted", "0.00;1.00").status == "diverted"
    assert "row 4: taken to operate, since the status is not one that we know: 'felagt'" in notices(
        CLEAN.replace("cancelled", "felagt")
    )


@pytest.mark.parametrize(
    ("cell", "bags"),
    [("120.0", 120), ("120,000", 120), ("1,200", 1200), ("1.200", 1200), ("1 200", 1200), ("1.2E+02", 120), ("0", 0)]
    + [(nothing, None) for nothing in ("", "-", "n/a", "NULL", "TBA")],
)
def test_counts(cell, bags):
    assert one("bags", cell).bags == bags


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("-5", "is negative"),
        ("NaN", "is not a number"),
        ("inf", "is not a number"),
        ("12,5", "is not a whole number"),
        ("99999", "is more than the limit of 3,000"),
        ("1e999", "is more than the limit of 3,000"),
        ("#REF!", "is a formula without a result"),
        ("1.000", "may have decimals or thousands; give --decimal-mark"),
    ],
)
def test_bad_counts_are_refused_by_name(cell, cause):
    assert f"row 2, column 'Bags': '{cell}' {cause}" in refusal(f"flight;STA;Bags\nCX300;2025-12-19 06:00;{cell}\n")


def test_the_decimal_mark_settles_a_count():
    assert [one("bags", "1.000", decimal_mark=mark).bags for mark in ("point", "comma")] == [1, 1000]


def test_transfer_passengers_claim_no_bags():
    assert one("Pax;Transfer Pax;Transit", "300;100;20").passengers == 180
    assert one("Pax;Transfer Pax;Local Pax", "300;100;190").passengers == 190
    assert one("Total bags;Transfer bags", "300;100").bags == 200
    assert one("bags;Pax;Transfer Pax", "212;300;100").bags == 212
    assert "'100' is more than 'Pax' leaves" in refusal("flight,STA,Pax,Transfer\nCX300,2025-12-19 06:00,90,100\n")


def test_a_freighter_has_no_passengers():
    assert [one("Service type", service).passengers for service in ("F", "Cargo", "J")] == [0, 0, None]


def test_all_mistakes_come_at_once_in_the_order_of_the_file():
    content = CLEAN.replace("212", "many").replace("14:40", "14:70").replace(",no\n", ",maybe\n").replace("UO689", "")
    assert refusal(content).splitlines()[1:] == [
        "  row 2, column 'bags': 'many' is not a number",
        "  row 3, column 'scheduled': '2025-12-19T14:70+08:00' is a time that does not exist",
        "  row 3, column 'international': 'maybe' is not one of yes, no, Y, N, I and D",
        "  row 4, column 'flight': is blank, and every flight needs a number",
        "--skip-bad-rows reads the file without them.",
    ]
    kept, said = read(content, skip_bad_rows=True)
    assert kept == clean()[3:]
    assert sum("skipped row" in each for each in said) == 4


def test_a_mistake_in_every_row_stays_a_short_message():
    message = refusal("flight,STA,bags\n" + "".join(f"CX{n},2025-12-19 06:00,x\n" for n in range(1, 1001)))
    assert "975 rows (27-1001), column 'bags': likewise is not a number" in message
    assert len(message.splitlines()) < 30


def test_what_the_airport_has_to_assume_is_said():
    content = "flight,STA,stand,pax\nCX1,2025-12-19 06:00,,100\nCX2,2025-12-19 07:00,Q9,\n"
    assert list(assumptions(flights(content), example_airport())) == [
        "no stand for 'CX1'; the default zone 'N' is taken",
        "unknown stand 'Q9'; the default zone 'N' is taken",
        "bags are estimated for 2 of 2 flights: 1 from passengers, 1 by default",
    ]
    assert "no column says which flights are international" in notices(content)


def test_stands_are_read_without_an_airport(tmp_path):
    (tmp_path / "export.csv").write_text("Reis;Plass\nSK1;12.0\nSK2;\nSK3;A4\nSK4;12\n")
    assert read_stands(tmp_path / "export.csv", ReadingOptions(columns={"stand": "Plass"})) == ["12", "A4"]
