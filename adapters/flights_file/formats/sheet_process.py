"""Run as a program: reads a workbook from standard input, and writes its sheets' cells as text to standard output.

calamine lays out a sheet as one block from its first cell to its last, and ends the process if it cannot. A few bytes
can so ask for terabytes, in each of its formats and in several ways. Here it gets a process of its own with a cap on
memory. This file imports nothing of the project, so that it starts in milliseconds.
"""

import gc
import io
import marshal
import resource
import sys
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

_DAY = 86_400
_BATCH = 10_000
_HALF_SECOND = timedelta(milliseconds=500)


def shown(value: object) -> str:
    """Times go to the nearest second, since 06:00 is often stored as 05:59:59.9999."""
    match value:
        case str():
            return value
        case bool():
            return "true" if value else "false"
        case float():
            return f"{value:.15g}"
        case datetime() if value.year > 1904:
            return (value + _HALF_SECOND if value.microsecond else value).isoformat(" ", "seconds")
        case datetime():  # a time of day past 24:00, which is stored as one of the calendar's first days
            return shown(value - datetime(*((1904, 1, 1) if value.year == 1904 else (1899, 12, 31))))  # noqa: DTZ001
        case date() if value.year <= 1904:
            return shown(datetime.combine(value, time()))
        case time():
            return shown(datetime.combine(date.min, value) - datetime.min)  # noqa: DTZ901
        case timedelta():
            days, seconds = divmod(round(value.total_seconds()), _DAY)
            return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}" + (f"{days:+}" if days else "")
    return str(value)


class _Texts(dict[object, str]):
    """Equal cells share one text, which is then sent once."""

    def __missing__(self, value: object) -> str:
        text = shown(value)
        if value not in (0, 1):  # true equals 1
            self[value] = text
        return text


def _messages(data: bytes, wanted: str) -> Iterator[tuple[Any, ...]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    titles = [sheet.name for sheet in sheets]
    yield "titles", titles
    named = {str(number): title for number, title in enumerate(titles, start=1)}
    named |= {title.strip().casefold(): title for title in titles}
    visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    texts = _Texts()
    for title in [named[wanted]] if wanted in named else [] if wanted else visible or titles:
        sheet = book.get_sheet_by_name(title)
        yield "sheet", title, sheet.start, sheet.end, sheet.merged_cell_ranges or []
        rows = []
        for number, values in enumerate(sheet.iter_rows() if sheet.start else (), start=1):
            if values.count("") < len(values):
                rows.append((number, list(map(texts.__getitem__, values))))
            if len(rows) == _BATCH:
                yield "rows", rows
                rows = []
        yield "rows", rows


def main() -> None:
    most_bytes, wanted, *sys.path[len(sys.path) :] = sys.argv[1:]
    _, hard = resource.getrlimit(resource.RLIMIT_AS)
    cap = int(most_bytes) if hard == resource.RLIM_INFINITY else min(int(most_bytes), hard)
    resource.setrlimit(resource.RLIMIT_AS, (cap, hard))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    gc.disable()
    try:
        for message in _messages(sys.stdin.buffer.read(), wanted):
            _send(message)
        _send(("end",))
    except MemoryError:
        sys.exit(1)
    except BaseException as error:  # a panic of calamine's is no Exception
        _send(("damaged", str(error)[:200]))


def _send(message: tuple[Any, ...]) -> None:
    data = marshal.dumps(message)
    sys.stdout.buffer.write(len(data).to_bytes(8, "little") + data)
    sys.stdout.buffer.flush()


if __name__ == "__main__":
    main()
