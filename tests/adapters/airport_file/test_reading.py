import json
import re
from random import Random

import pytest

from adapters.airport_file import parse_airport, read_airport
from adapters.airport_file.reading import read_airport_file
from dispatcher.errors import InputError
from dispatcher.limits import MAX_AIRPORT_FILE_BYTES
from tests.support.airports import EXAMPLES, example_airport
from tests.support.junk import ODD_VALUES, damaged_bytes

TERMINAL = (EXAMPLES / "terminal.toml").read_text()
THESIS = (EXAMPLES.parents[1] / "tests" / "cases" / "thesis-airport.toml").read_text()


def refusal(text):
    with pytest.raises(InputError) as caught:
        parse_airport(text, "a.toml")
    return str(caught.value)


@pytest.mark.parametrize(("name", "belts"), [("terminal", 7), ("hub", 14)])
def test_the_shared_airports_load_unchanged(shared, name, belts):
    assert len(read_airport(shared / "airports" / f"{name}.toml").carousels) == belts


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_it_reads_the_same_however_it_was_saved(tmp_path, encoding, newline):
    path = tmp_path / "airport.toml"
    path.write_text(TERMINAL.replace('"terminal"', '"Zürich Süd"'), encoding=encoding, newline=newline)
    assert read_airport(path) == example_airport(name="Zürich Süd")


@pytest.mark.parametrize(("encoding", "name"), [("cp1251", "Пулково"), ("cp932", "羽田表"), ("gbk", "浦东")])
def test_another_code_page_is_declared_or_noticed(tmp_path, encoding, name):
    path, text = tmp_path / "airport.toml", TERMINAL.replace('"terminal"', f'"{name}"')
    path.write_text(f"# encoding: {encoding}\n{text}", encoding)
    assert read_airport_file(path) == (example_airport(name=name), [])
    path.write_text(text, encoding)
    try:
        (said,) = read_airport_file(path).notices
    except InputError as error:
        said = str(error)
    assert "read as Windows-1252" in said


def test_accents_match_however_they_are_stored():
    airport = parse_airport(THESIS.replace('["N"]', '["Su\u0308d1"]'), "a.toml")
    assert airport.zone_of("Süd1").id == airport.zone_of("Su\u0308d1").id == "near"


def test_ids_may_be_numbers_and_text_may_have_stray_spaces():
    text = TERMINAL.replace('id = "1"', "id = 1").replace('id = "N"', 'id\xa0=\xa0" N "').replace("direct", "Direct ")
    assert parse_airport(text, "a.toml") == example_airport()


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("capacity", "capasity", "line 21, carousels['1'].capasity: is an unknown key; did you mean 'capacity'?"),
        ("display = 6", "display = 6\ncolour = 1", "colour: is an unknown key; the keys here are id, hall, capacity"),
        ("display = 6", "display = 6\nper_minute = 1", "is an unknown key here; it belongs under [passengers]"),
        ("display = 6", "display = 6\ndefault_zone = 1", "it belongs at the top of the file"),
        ("[handling]", "[handlings]", "line 6, handlings: is an unknown key; did you mean 'handling'?"),
        ('"1" = 0, ', "", "line 19, carousels['1']: no infeed reaches this belt"),
        ('"1" = 3, ', "", "line 38, zones['far'].walk_minutes: no walking time to belt '1'"),
        ('{ "R" = 0 }', "{}", "zones['far'].drive_minutes: no driving time to infeed 'R'"),
        ('{ "R" = 0 }', '{ "R" = 0, "r" = 1 }', "there is no infeed 'r'; did you mean 'R'?"),
        ('"near"', '"far"', "line 41, zones['far'].id: 'far' is used twice"),
        ('["N"]', '["f"]', "zones['near'].stands: stand 'f' is in zone 'far' too"),
        ('["N"]', '["N9-N1"]', "the range 'N9-N1' runs backwards"),
        ('"remote"', '"direct"', "a direct infeed feeds one belt, not 2"),
        ('"UTC"', '"London"', "did you mean 'Europe/London'?"),
        ('"XXX"', '"X/#"', "line 3, code: must be up to 32 letters"),
        ('"UTC"', '"UTC"\ndefault_zone = "neer"', "there is no zone 'neer'; did you mean 'near'?"),
        ("[1.0]", "[0.5, 0.4]", "passengers.bag_shares: must add up to 1, not to 0.9"),
        ("\nper_minute = 1", "\nper_minute = nan", "passengers.per_minute: must be a finite number, not nan"),
        ("capacity = 4", "capacity = -4", "capacity: must be at least 1, not -4"),
        ("capacity = 4", "capacity = true", "capacity: must be a number, not true"),
        ("hitch_minutes = 0", "hitch_minutes = 1.5", "hitch_minutes: must be a whole number, not 1.5"),
        ("hitch_minutes = 0", "hitch_minutes = 9999", "hitch_minutes: must be at most 240, not 9999"),
        ("hitch_minutes = 0", "", "line 6, handling.hitch_minutes: is missing"),
        ("[[zones]]", '[[rules]]\nname = "x"\nhalls = ["B"]\n[[zones]]', "rules['x'].halls: there is no hall 'B'"),
        ("[[zones]]", '[[rules]]\nname = "x"\n[[zones]]', "rules['x']: names no belts"),
        ('"thesis"', "“thesis”", "use straight quotes"),
        ('"thesis"', "thesis", "line 2, column 8: not valid TOML"),
        ("\nper_minute = 1", "\nper_minute = 1,5", "write decimals with a point"),
    ],
)
def test_a_mistake_is_named_once_with_its_place(old, new, expected):
    message = refusal(THESIS.replace(old, new, 1))
    assert message.startswith("a.toml: ")
    assert expected in message
    assert "\n" not in message


def test_all_mistakes_come_at_once_in_the_order_of_the_file():
    text = THESIS.replace('"1" = 3, ', "").replace("display", "displays").replace('"UTC"', '"Mars"')
    assert re.findall(r"line (\d+)", refusal(text)) == ["4", "22", "27", "38"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", "empty"),
        ("a = " + "[" * 5000, "nested too deeply"),
        ("a" + ".a" * 20_000 + " = 1", "nested too deeply"),
        (THESIS + '[[carousels]]\nid = "x"\ncapacity = 1\ndisplay = 1\n' * 300, "the limit is 300"),
        (THESIS.replace('["N"]', json.dumps([f"{c}1-{c}1999" for c in "ABCDEGHIJKL"])), "limit of 20000 stands"),
        ("#" * (MAX_AIRPORT_FILE_BYTES + 1), "larger than the limit"),
    ],
    ids=["empty", "lists", "keys", "belts", "stands", "size"],
)
def test_limits(tmp_path, text, expected):
    (tmp_path / "a.toml").write_text(text)
    with pytest.raises(InputError, match=expected):
        read_airport(tmp_path / "a.toml")


def test_junk_is_read_or_cleanly_refused():
    random, refusals = Random(1), []
    sound = THESIS + '[[rules]]\nname = "x"\nzones = ["far"]\ncarousels = ["1"]\ncost = 1\n[aidx]\nclaim_units = {}\n'
    values = list(re.finditer(r"(?<=^)\w+(?= =)|(?<== ).*|(?<=\[)\w+", sound, re.MULTILINE))
    for _ in range(500):
        spot = random.choice(values)
        odd = json.dumps(random.choice(ODD_VALUES)).replace("NaN", "nan").replace('": ', '" = ')
        swapped = sound[: spot.start()] + odd + sound[spot.end() :]
        for text in (swapped, damaged_bytes(sound.encode(), random).decode(errors="replace")):
            try:
                parse_airport(text, "a.toml")
            except InputError as error:
                refusals.append(str(error))
    assert len(refusals) > 700
    assert all(text.startswith("a.toml: ") and text.replace("\n", "").isprintable() for text in refusals)
