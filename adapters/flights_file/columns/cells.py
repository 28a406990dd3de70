"""What single cells say. Each reader takes a cell's text, which is not blank, and raises Unreadable."""

import re
import unicodedata
from datetime import timedelta
from decimal import Decimal
from itertools import filterfalse

from adapters.flights_file.columns.vocabulary import notions_of, spelling_of
from adapters.flights_file.columns.ways import Direction
from adapters.flights_file.findings import Unreadable
from adapters.flights_file.options import DecimalMark
from dispatcher.events import YES_NO
from dispatcher.limits import MAX_TEXT_LENGTH

_NOTHING = {"-", "--", "---", "–", "—", ".", "?", "--:--", "n/a", "n.a.", "na", "#n/a", "null", "none", "\\n"}
_NOT_YET = {"tba", "tbc", "tbd", "unknown"}
_WIDE = {0xFEE0 + plain: plain for plain in range(ord("!"), ord("~") + 1)}
_INVISIBLE_AND_WIDE = _WIDE | dict.fromkeys(map(ord, "\u00ad\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u2060\ufeff"))
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'(.*?)'?""")
_NEAT = re.compile(r"[0-9][!-~]*+(?: [!-~]++)*+")
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]|###+")

_DECIMAL = re.compile(r"\+?[0-9]{1,30}(?:[.,][0-9]{0,30})?(?:[eE][-+]?[0-9]{1,3})?")
_GROUPED = re.compile(r"\+?([1-9][0-9]{0,2})([., '’])([0-9]{3})(?:(?!\2)[.,]0+)?")
_PERCENT = re.compile(r"([0-9]{1,3}(?:[.,][0-9]{1,30})?) ?%?")
_DELAY = re.compile(r"([-−+]?)(?:([0-9]{1,4})(?:[.,]0+)?(?: ?min\w*)?|0?([0-3]):([0-5][0-9])(?::00)?)", re.IGNORECASE)

_YES = {"t", "x", "ja", "j", "oui", "si", "sim", "wahr", "vrai", "yes", "y", "true", "1", "verdadero", "vero", "waar"}
_NO = {"f", "nein", "non", "nee", "nao", "falsch", "faux", "no", "n", "false", "0", "falso", "onwaar"}
_BORDER = {word: crosses for word, crosses in YES_NO.items() if word not in _YES | _NO}
_BORDER |= {"nonschengen": True, "ns": True, "schengen": False, "s": False, "inland": False, "national": False}

_IN_AND_OUT = """a/d i/o from/to ib/ob inbd/outbd an/ab ldg/tko landing/takeoff landung/start pouso/decolagem
    atterrissage/decollage att/dec aterrizaje/despegue atterraggio/decollo inis/kalkis 降落/起飞"""
_DIRECTIONS: dict[str, Direction] = {
    spelling_of(word): "departure" if leaves else "arrival"
    for pair in _IN_AND_OUT.split()
    for leaves, word in enumerate(pair.split("/"))
}
_INITIALS: dict[str, Direction] = {**dict.fromkeys("lce", "arrival"), **dict.fromkeys("spv", "departure")}
"""Of llegada and salida, Landung and Start, chegada and partida, entrada, vertrek."""


def tidy(text: str) -> str:
    """A cell as a person reads it. The ways of writing "nothing" become the empty text."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_INVISIBLE_AND_WIDE)
    if text.startswith(("=", "'")) and (kept := _KEPT_AS_TEXT.fullmatch(text)):
        text = kept[1] or kept[2] or ""
    text = " ".join(text.split())
    lowered = text.lower()
    return "" if lowered in _NOTHING or lowered in _NOT_YET else text


def tidied(texts: list[str]) -> list[str]:
    """A whole column. Most of its different cells are dates and times, which need nothing done."""
    changed = {text: neat for text in filterfalse(_NEAT.fullmatch, set(texts)) if (neat := tidy(text)) != text}
    return list(map(changed.get, texts, texts)) if changed else texts


def refuse_spreadsheet_error(text: str) -> None:
    if _SPREADSHEET_ERROR.fullmatch(text):
        raise Unreadable("is a formula without a result; mend or recalculate it in the spreadsheet, and save again")


def label(text: str) -> str:
    if len(text) > MAX_TEXT_LENGTH:
        raise Unreadable(f"is longer than the limit of {MAX_TEXT_LENGTH} characters")
    if not text.isprintable():
        raise Unreadable("holds a control character")
    return text


def code(text: str) -> str:
    """A stand, carousel or aircraft type."""
    return label(without_decimals(text))


def without_decimals(text: str) -> str:
    """Programs that take carousel `12` for a number write it as `12.0`."""
    whole = re.fullmatch(r"([0-9]+)[.,]0+", text)
    return whole[1] if whole else text


def count(text: str, most: int, decimal_mark: DecimalMark | None = None) -> int:
    """`1.200` may be 1.2 or 1200, but only one of them is a count."""
    if re.match(r"[-−]\s?[0-9]", text):
        raise Unreadable("is negative")
    readings = _readings(text, decimal_mark)
    if not readings:
        raise Unreadable("is not a number")
    whole = [reading for reading in readings if reading == reading.to_integral_value()]
    possible = [reading for reading in whole if reading <= most]
    if len(possible) > 1:
        raise Unreadable("may have decimals or thousands; give --decimal-mark point or --decimal-mark comma")
    if not possible:
        raise Unreadable(f"is more than the limit of {most:,}" if whole else "is not a whole number")
    return int(possible[0])


def _readings(text: str, decimal_mark: DecimalMark | None) -> list[Decimal]:
    readings = []
    mark = {"point": ".", "comma": ",", None: None}[decimal_mark]
    grouped = _GROUPED.fullmatch(text)
    if grouped and grouped[2] != mark:
        readings.append(Decimal(grouped[1] + grouped[3]))
    if _DECIMAL.fullmatch(text) and not (readings and mark):
        readings.append(Decimal(text.replace(",", ".")))
    return readings


def percentage(text: str) -> float:
    found = _PERCENT.fullmatch(text)
    if not found or (percent := float(found[1].replace(",", "."))) > 100:
        raise Unreadable("is not a percentage from 0 to 100")
    return percent


def delay(text: str) -> timedelta:
    """`-5`, `45 min` or `1:10`."""
    if not (found := _DELAY.fullmatch(text)):
        raise Unreadable("is not a delay in minutes")
    late = timedelta(hours=int(found[3] or 0), minutes=int(found[2] or found[4]))
    return late if found[1] in ("", "+") else -late


def yes_or_no(text: str) -> bool:
    word = spelling_of(code(text))
    if word in _YES or word in _NO:
        return word in _YES
    raise Unreadable("is neither yes nor no")


def crosses_border(text: str, yes_means: bool = True) -> bool:
    """`I` and `D` say it outright; what a yes means depends on the header."""
    if (crosses := border_word(text)) is not None:
        return crosses
    try:
        return yes_or_no(text) == yes_means
    except Unreadable:
        raise Unreadable("is not one of yes, no, Y, N, I and D") from None


def border_word(text: str) -> bool | None:
    return _BORDER.get(spelling_of(text))


def direction(text: str) -> Direction:
    if found := direction_word(text) or _INITIALS.get(text.lower()):
        return found
    raise Unreadable("is neither an arrival (A) nor a departure (D)")


def direction_word(text: str) -> Direction | None:
    notions = notions_of(text[:MAX_TEXT_LENGTH]).known - {"flight", "passengers", "international", "domestic", "cargo"}
    if notions in ({"arrival"}, {"departure"}):
        return "arrival" if "arrival" in notions else "departure"
    return _DIRECTIONS.get(spelling_of(text[:MAX_TEXT_LENGTH]))
