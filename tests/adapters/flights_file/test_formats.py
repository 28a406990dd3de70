import codecs
import json
import zipfile
from datetime import date, datetime, time
from io import BytesIO

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from adapters.flights_file import read_flights
from dispatcher.errors import InputError
from dispatcher.limits import MAX_FILE_BYTES, MAX_ROWS
from tests.support.airports import example_airport
from tests.support.flights_files import CLEAN, ROWS, clean, flights, notices, read, refusal, workbook

ENTRIES = [dict(zip(ROWS[0], row, strict=True)) for row in ROWS[1:]]
SHEET = "xl/worksheets/sheet1.xml"

SAVED = {
    "UTF-8 with a mark": codecs.BOM_UTF8 + CLEAN.encode(),
    **{name: CLEAN.encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")},
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "CR CR LF": CLEAN.replace("\n", "\r\r\n"),
    "Ctrl-Z": CLEAN + "\x1a",
    "no last newline": CLEAN.rstrip(),
    **{f"delimiter {sign!r}": CLEAN.replace(",", sign) for sign in ";\t|"},
    "sep line": "sep=~\n" + CLEAN.replace(",", "~"),
    "decimal commas": CLEAN.replace(",", ";").replace("212", "212,0").replace(";95", ";95,00"),
    "all quoted": "\n".join(", ".join(f'"{cell}"' for cell in row) for row in ROWS),
    "title": "Arrivals, Terminal 1, winter, all halls\nPrinted by ops\n\n" + CLEAN,
    "title with another delimiter": "Arrivals, Terminal 1, winter\n" + CLEAN.replace(",", ";"),
    "empty rows": "\n,,,\n" + CLEAN.replace("\n", "\n\n,,,,,,,\n"),
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "stray spaces": CLEAN.replace(",", " \u00a0, "),
    "columns reversed": "\n".join(",".join(reversed(row)) for row in ROWS),
    "kept as text": CLEAN.replace("N5", '="N5"').replace("CX300", "'CX300"),
    "note with a line break": CLEAN.replace("international", "international,note").replace("no\n", 'no,"a\nb"\n'),
    "JSON": json.dumps(ENTRIES),
    "JSON with numbers and nulls": json.dumps(
        [entry | {"bags": float(entry["bags"]), "on_block": entry["on_block"] or None} for entry in ENTRIES]
    ),
    "JSON in a wrapper": json.dumps({"count": 4, "data": {"departures": [{}], "arrivals": ENTRIES}}),
    "JSON nested": json.dumps([{"flight": {"number": each["flight"]}, "arrival": each} for each in ENTRIES]),
    "JSON rows": json.dumps(ROWS),
    "JSON lines": "\n".join(map(json.dumps, ENTRIES)),
    "JSON in UTF-16": json.dumps(ENTRIES, ensure_ascii=False).encode("utf-16"),
    "xlsx of text": workbook(ROWS),
    "xlsx with a title and a margin": workbook([["Arrivals"], [], *([None, *row] for row in ROWS)]),
}


@pytest.mark.parametrize("form", SAVED)
def test_reads_like_the_clean_file(form):
    assert flights(SAVED[form]) == clean()


def test_the_clean_file_is_read_right_and_without_a_word():
    (first, *others), said = read(CLEAN)
    assert (first.id, first.origin, first.stand, first.bags) == ("CX300_2025-12-19", "Zürich", "N5", 212)
    assert first.on_block.isoformat() == "2025-12-18T22:12:00+00:00"
    assert [(each.status, each.international) for each in others] == [
        ("expected", False),
        ("cancelled", True),
        ("expected", True),
    ]
    assert said == []


def test_a_code_page_is_a_stated_guess_that_a_flag_settles():
    content = CLEAN.replace("Zürich", "Москва").encode("cp1251")
    assert "--encoding" in notices(content)
    assert flights(content, encoding="cp1251")[0].origin == "Москва"


def rewritten(book, part, change):
    data = BytesIO()
    with zipfile.ZipFile(BytesIO(book)) as old, zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return data.getvalue()


@pytest.mark.parametrize("epoch", [None, CALENDAR_MAC_1904])
def test_workbook_dates_times_and_numbers(epoch):
    rows = [
        ["Flight", "Date", "STA", "ATA", "Stand", "Bags", "Intl"],
        ["CX300", date(2025, 12, 19), time(6), datetime.fromisoformat("2025-12-19 06:11:59.9"), 12, 212.0, True],
        ["CX302", date(2025, 12, 19), 2355, time(0, 0), None, 90, False],
    ]
    first, second = flights(
        workbook(rows, prepare=lambda book: epoch and setattr(book, "epoch", epoch)), timezone="UTC"
    )
    assert (f"{first.scheduled:%F %R}", f"{first.on_block:%F %R}") == ("2025-12-19 06:00", "2025-12-19 06:12")
    assert (f"{second.scheduled:%F %R}", f"{second.on_block:%F %R}") == ("2025-12-19 23:55", "2025-12-20 00:00")
    assert (first.stand, first.bags, first.international, second.international) == ("12", 212, True, False)


def test_midnight_among_a_workbooks_times_is_no_bare_date():
    times = [datetime.fromisoformat(f"2025-12-19 {clock}") for clock in ("00:00", "06:00")]
    found = flights(workbook([["Flight", "STA"], *zip(["CX1", "CX2"], times, strict=True)]), timezone="UTC")
    assert [each.scheduled.replace(tzinfo=None) for each in found] == times


def test_workbook_merged_cells_rich_text_and_hidden_rows():
    def prepare(book):
        book.active.merge_cells("C2:C3")
        book.active.row_dimensions[3].hidden = True
        book.active["A2"] = CellRichText("CX", TextBlock(InlineFont(b=True), "300"))

    rows = [["Flight", "STA", "Stand"], ["", "2025-12-19 06:00", "N5"], ["CX302", "2025-12-19 09:00"]]
    found, said = read(workbook(rows, prepare=prepare))
    assert [(each.number, each.stand) for each in found] == [("CX300", "N5"), ("CX302", "N5")]
    assert "row 3: hidden" in said[0]


def test_a_formula_counts_by_its_saved_result():
    book = workbook([ROWS[0], [*ROWS[1][:6], "=200+12", "yes"]])
    assert "row 2, column 'bags': '#FORMULA!' is a formula without a result" in refusal(book)
    computed = rewritten(book, SHEET, lambda xml: xml.replace(b"<v />", b"<v>212</v>").replace(b"<v/>", b"<v>212</v>"))
    assert flights(computed) == clean()[:1]


@pytest.mark.parametrize(
    ("usual", "other"), [("", ""), ("sharedStrings.xml", "texts.xml"), ("workbook.xml", "book.xml"), ("xl/", "book/")]
)
def test_shared_strings_as_excel_writes_them_and_parts_of_other_names(usual, other):
    """openpyxl writes its texts into the cells, so this workbook is made by hand."""
    office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    main = 'xmlns:x="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'

    def links(**targets):
        each = (f'<Relationship Id="{kind}" Type="{office}/{kind}" Target="{to}"/>' for kind, to in targets.items())
        return f"<Relationships>{''.join(each)}</Relationships>"

    parts = {
        "_rels/.rels": links(officeDocument="xl/workbook.xml"),
        "xl/_rels/workbook.xml.rels": links(worksheet="/xl/worksheets/one.xml", sharedStrings="sharedStrings.xml"),
        "xl/workbook.xml": f"""<x:workbook {main} xmlns:r="{office}">
            <x:sheets><x:sheet name="A" r:id="worksheet"/></x:sheets></x:workbook>""",
        "xl/sharedStrings.xml": f"""<x:sst {main}><x:si><x:t>Flight_x000D_No</x:t></x:si><x:si><x:t>STA</x:t></x:si>
            <x:si><x:t>CX300</x:t><x:rPh><x:t>reading aid</x:t></x:rPh></x:si></x:sst>""",
        "xl/worksheets/one.xml": f"""<x:worksheet {main}><x:sheetData>
            <x:row><x:c t="s"><x:v>0</x:v></x:c><x:c t="s"><x:v>1</x:v></x:c></x:row>
            <x:row><x:c t="s"><x:v>2</x:v></x:c><x:c><x:v>46010.25</x:v></x:c></x:row></x:sheetData></x:worksheet>""",
    }
    data = BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name.replace(usual, other), xml.replace(usual, other))
    assert [(each.id, each.scheduled) for each in flights(data.getvalue())] == [(clean()[0].id, clean()[0].scheduled)]


def test_a_long_sheet_loses_no_row_between_blocks():
    rows = [["flight", "scheduled"], *([f"CX{number}", "2025-12-19 06:00"] for number in range(1, 1501))]
    assert [each.number for each in flights(workbook(rows))] == [row[0] for row in rows[1:]]


def test_the_sheet_with_the_arrivals_is_found_and_a_choice_is_asked_for():
    assert flights(workbook([["Read me"]], Arrivals=ROWS, Departures=ROWS[:2])) == clean()
    two_days = workbook([["Read me"]], Monday=ROWS[:2], Tuesday=ROWS)
    assert "'Monday', 'Tuesday' all hold flights; choose one with --sheet" in refusal(two_days)
    assert flights(two_days, sheet="tuesday") == flights(two_days, sheet="3") == clean()
    assert "has no sheet 'Friday', only 'Sheet', 'Monday', 'Tuesday'" in refusal(two_days, sheet="Friday")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda xml: b'<!DOCTYPE a [<!ENTITY e "x">]>' + xml[xml.index(b"<worksheet") :], "declares a document type"),
        (lambda xml: xml.replace(b'r="H2"', b'r="XFD1048576"'), "delete stray cells"),
        (lambda xml: xml.replace(b'r="H2"', b'r="CA1048576"'), "limit of 512 MB of memory"),
        (lambda xml: xml.replace(b'r="H2"', b'r="XFD2"'), "limit of 500 columns"),
        (lambda xml: xml[:-200], "not a readable workbook"),
    ],
)
def test_a_hostile_or_damaged_sheet_is_refused(change, cause):
    assert cause in refusal(rewritten(workbook(ROWS), SHEET, change))


def ods(rows, repeated=1):
    urn = "urn:oasis:names:tc:opendocument:xmlns"
    cell = '<table:table-cell office:value-type="string" table:number-columns-repeated="{}">'
    cell += "<text:p>{}</text:p></table:table-cell>"
    row = '<table:table-row table:number-rows-repeated="{}">{}</table:table-row>'
    body = "".join(
        row.format(repeated, "".join(cell.format(min(repeated, 60), text) for text in each)) for each in rows
    )
    spaces = " ".join(f'xmlns:{name}="{urn}:{name}:1.0"' for name in ("office", "table", "text"))
    data = BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="A">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return data.getvalue()


def test_an_open_document_sheet_is_read_and_its_repeats_are_bounded():
    assert flights(ods(ROWS)) == clean()
    assert "more than the limit" in refusal(ods(ROWS, repeated=30_000))


def test_an_error_in_a_workbook_is_no_blank():
    assert "row 2, column 'bags': '#REF!' is a formula" in refusal(workbook([ROWS[0], [*ROWS[1][:6], "#REF!", "no"]]))


def test_a_zip_bomb_is_refused_unopened():
    data = BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(SHEET, b"<")
        archive.filelist[0].file_size = 2**31 - 1
    assert "unpacks to more than the limit of 300 MB" in refusal(data.getvalue())


def test_a_file_past_the_size_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit of 100 MB"):
        read_flights(tmp_path / "huge.csv", example_airport())


REFUSED = {
    "the file is empty": b"\n ",
    "not a readable workbook": b"\xd0\xcf\x11\xe0" + bytes(100),
    "gzip": b"\x1f\x8b\x08",
    "line 2 holds a zero byte": CLEAN.replace("N5", "N\x005"),
    "row 3: a quote opens and is not closed": CLEAN.replace("SYD", '"SYD'),
    "row 2: a quote opens and is not closed": CLEAN.replace("Zürich", '"Zürich').replace("KIX", 'KIX"'),
    "row 2: has more cells than the header's 8": CLEAN.replace("212", "212,0"),
    "limit of 1,000,000 rows": "flight,scheduled\n" + "a,b\n" * (MAX_ROWS + 1),
    "line 1, column 13: not valid JSON": '[{"flight": }]',
    "entry 2: is not an object": json.dumps([ENTRIES[0], 7]),
    "entry 1, column 'bags': comes twice": json.dumps(ENTRIES[:1]).replace('"bags"', '"bags": 1, "bags"'),
    "entry 1, column 'bags': 'NaN' is not a number": json.dumps([ENTRIES[0] | {"bags": float("nan")}]),
    "not valid XML: mismatched tag: line 1": "<flights><flight></flights>",
    "declares a document type": '<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>',
    "limit of 32 levels": "<a>" * 100 + "</a>" * 100,
    "this is a web page": "<html><table></table></html>",
    "--encoding names another": "航班,计划时间\nCX300,2025-12-19 06:00".encode("gbk"),
    "levels of nesting": "[" * 100_000,
    "holds several lists ('monday', 'tuesday')": json.dumps({"monday": ENTRIES, "tuesday": ENTRIES}),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals_name_file_and_cause(cause):
    message = refusal(REFUSED[cause])
    assert "flights.csv" in message
    assert cause in message


@pytest.mark.parametrize("content", ["flight,scheduled\n", "[]", '{"flights": []}'])
def test_a_file_without_flights_says_so(content):
    assert flights(content) == []
    assert "holds no arrivals" in notices(content)
