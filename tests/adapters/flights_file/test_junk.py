"""Seeded properties: junk gets a clean refusal, and no way of saving a day changes its flights."""

import csv
import io
import json
import zipfile
from contextlib import suppress
from datetime import date
from random import Random

import pytest

from dispatcher.errors import InputError
from dispatcher.traffic import generate_day
from tests.support.flights_files import CLEAN, ROWS, airport_in, flights, workbook
from tests.support.junk import ODD_VALUES, damaged_bytes, damaged_value

HEADERS = """Date ETA ATA ALDT ATA_date STD Status Stand Bags Pax Transfer Type I/D A/D From To Airline Suffix Codeshare
    Operated_by Cancelled Domestic Service Reg"""
WORDS = """CX300 BA4567 300 A D I y 0 5 24:00 1440 0.25 1,000 46010 99999 00000 9E-1 2025-12-19 01/02/25 31/12 29FEB
    T : . / + - Z +1 -2 +14:00 pm CET L 02:30 2025-10-26 2099-12-31 1766126400 #N/A \u0663 \u00b2"""
PIECES = [*WORDS.split(), " ", " ", ""]


def outcomes(contents, **options):
    """How many were read. Anything but a reading or an InputError fails the test."""
    accepted = 0
    for content in contents:
        with suppress(InputError):
            assert all(flight.scheduled.tzinfo and flight.id for flight in flights(content, **options))
            accepted += 1
    return accepted


@pytest.mark.parametrize(
    "sound",
    [CLEAN.encode(), CLEAN.encode("utf-16"), json.dumps(ROWS).encode(), workbook(ROWS)],
    ids=["csv", "utf-16", "json", "xlsx"],
)
def test_damaged_bytes(sound):
    random = Random(1)
    tries = 30 if sound.startswith(b"PK") else 150  # a workbook takes a process
    assert outcomes(damaged_bytes(sound, random) for _ in range(tries)) < tries


def test_damaged_parts_of_a_workbook():
    random, sound = Random(2), zipfile.ZipFile(io.BytesIO(workbook([*ROWS, ["CX1", "KIX", date(2025, 12, 19), 0.5]])))

    def damaged():
        data, victim = io.BytesIO(), random.choice([name for name in sound.namelist() if name.startswith("xl/")])
        with zipfile.ZipFile(data, "w") as archive:
            for name in sound.namelist():
                archive.writestr(name, damaged_bytes(sound.read(name), random) if name == victim else sound.read(name))
        return data.getvalue()

    assert 0 < outcomes((damaged() for _ in range(30)), skip_bad_rows=True) < 30


def test_damaged_json():
    random, sound = Random(3), {"flights": [dict(zip(ROWS[0], row, strict=True)) for row in ROWS[1:]]}
    assert 0 < outcomes(json.dumps(damaged_value(sound, random)) for _ in range(200)) < 200


@pytest.mark.parametrize("options", [{}, {"first_day": date(2025, 10, 26), "date_order": "dmy", "skip_bad_rows": True}])
def test_odd_cells_under_any_headers(options):
    random = Random(4)

    def cell():
        return (
            random.choice(ODD_VALUES)
            if random.random() < 0.02
            else "".join(random.choices(PIECES, k=random.randint(1, 3)))
        )

    def table():
        header = ["flight", "STA", *random.sample(HEADERS.split(), 3)]
        rows = [
            [random.choice(["CX300", "BA4567", cell()]), random.choice(["2025-12-19 06:00", cell()])] for _ in "1234"
        ]
        return json.dumps([header, *(row + [random.choice(["", "", cell()]) for _ in header[2:]] for row in rows)])

    assert 0 < outcomes((table() for _ in range(300)), timezone="Europe/Berlin", **options) < 300


@pytest.mark.parametrize("seed", range(25))
def test_any_mix_of_forms_gives_the_same_flights(seed):
    random = Random(seed)
    timezone = random.choice(["Asia/Hong_Kong", "America/St_Johns", "Europe/Berlin"])
    airport = airport_in(timezone)
    day = generate_day(airport, date(2025, random.choice([1, 6, 12]), random.randint(14, 28)), seed, flights=40)
    day_form = random.choice(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%d%b%y", "%a %d %B %Y"])
    time_form = random.choice(["%H:%M", "%H%M", "%I:%M %p", "%H.%M", "%H:%M:%S"])
    actual_form = random.choice([time_form, f"{day_form} {time_form}", f"{time_form} {day_form}"])
    columns = {
        "Flight No": lambda flight: f" {flight.number[:2].lower()} {flight.number[2:]}",
        "Date": lambda flight: flight.scheduled.astimezone(airport.tz).strftime(day_form),
        "STA": lambda flight: flight.scheduled.astimezone(airport.tz).strftime(time_form),
        "Chocks": lambda flight: flight.on_block and flight.on_block.astimezone(airport.tz).strftime(actual_form),
        "Bags": lambda flight: f"{flight.bags},0",
        "Int/Dom": lambda flight: "DI"[flight.international],
    }
    header, text = random.sample(list(columns), len(columns)), io.StringIO()
    rows = [["Arrivals"], [], header, *([columns[name](flight) for name in header] for flight in day)]
    csv.writer(text, delimiter=random.choice(",;\t")).writerows(rows)
    found = flights(text.getvalue().encode(random.choice(["utf-8-sig", "utf-16", "cp1252"])), timezone=timezone)

    def facts(flight):
        return flight.id, flight.scheduled, flight.on_block, flight.bags, flight.international

    assert list(map(facts, found)) == list(map(facts, day))
