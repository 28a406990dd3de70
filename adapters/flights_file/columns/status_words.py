"""What a status cell says: whether the flight comes, and perhaps when."""

import re
from functools import lru_cache
from typing import Literal

from adapters.flights_file.columns.vocabulary import notions_of, spelling_of, words_of
from adapters.flights_file.columns.ways import Direction

Stage = Literal["cancelled", "diverted", "on_block", "touchdown", "estimated", "first_bag", "last_bag", "left", "other"]
"""`left` is off its stand at the start of the leg, and `other` any further step of a flight that operates."""

# Words that count anywhere in a cell, by their beginnings.
_STEMS: dict[Stage, str] = {
    "cancelled": """cancel canc cncl cnl cnx cxl canx annul anul geannul storn gestrich entfall ausgefall fallaus kansel
        installd instald innstil aflys peruttu peruutettu odwol odwoł zrusen iptal torol otkazan atcelt atsaukt
        tuhistatud dibatalkan batal suspendid soppress отмен скасов ακυρ בוטל מבוטל ملغ الغيت""",
    "diverted": """divert diversion dvt rerout redirect umgeleit umleit derout desvia dirott uitgewek omgeleid omdirig
        przekierow перенаправ""",
}
_UNSPACED: dict[Stage, str] = {
    "cancelled": "取消 欠航 運休 결항 취소 ยกเลิก",
    "diverted": "备降 備降 轉飛 转飞 회항 ダイバート",
}
# Words that count at the start of a cell. They may be written apart.
_OPENINGS: dict[Stage, str] = {
    "cancelled": """notoperating notoperated notoperational nonoperating nonop noop noops nop dx xld cld cnc cxd
        nooperation doesnotoperate willnotoperate withdrawn deleted suspended faelltaus falltaus huy dahuy""",
    "diverted": "div returnedtoorigin",
    "on_block": """arrived arr arrd atgate ingate gatearrival onblock onblocks inblock inblocks onb onchocks onchox ibk
        chocks chockson onstand atstand parked docked angekommen arrive arrivee arrivato llegado llego aangekomen
        ankommet ankommen saapunut прибыл 到达 已到达 抵達 已抵達 已到 到着 到着済み 도착""",
    "touchdown": """landed land lnd lan touchdown toucheddown taxiing gelandet atterri pose aterrizado aterrizo
        atterrato aterrou pousou geland landat landet laskeutunut wyladowal indi приземлился 降落 已降落 着陸 착륙""",
    "estimated": """estimated estimate est expected exp eta due delayed delay dly late early now newtime revised
        rescheduled retimed erwartet verspatet prevu attendu retarde estimado previsto retrasado demorado ritardo
        inritardo atrasado verwacht vertraagd beraknad forsenad forsinket nytid задержан ожидается 预计 預計 延误 延誤
        forventet ventes arvioitu stimato tahmini gecikme opozniony oczekiwany voraussichtlich
        遅延 지연 confirmed approaching approach onapproach final finals landing arriving""",
    "first_bag": "firstbag fib",
    "last_bag": "lastbag",
    "left": "departed dep offblock offblocks gestartet abgeflogen parti 출발",
    "other": """scheduled sched sch sked schedule onschedule ontime planned ok operating operated active
        airborne air inair intheair inflight enroute fir zoning
        bags bag baggage belt delivered delivering completed complete finished closed open boarding gate checkin
        gotogate lastcall nextinfo newinfo notcancelled notcanceled reinstated divertedfrom divertedin cargo freighter
        ferry positioning planmassig geplant anflug imanflug gepack gepackausgabe alheure programado enhora atiempo
        skd op ont tom zamaninda realizado inorario optijd 准点 準時 正常 计划 定刻""",
}
_ALONE: dict[str, Stage] = {
    **dict.fromkeys(("x", "xx", "xxx", "xxl", "cx", "can", "cn"), "cancelled"),
    "dv": "diverted",
    "a": "on_block",
    "l": "touchdown",
    "e": "estimated",
    **dict.fromkeys(("s", "n", "ot", "on", "sh", "ex", "ld", "oc", "fb", "lb"), "other"),
}
"""`CX` is a status, but `CX 300 follows` is not."""
_BY_OPENING = {spelling_of(word): stage for stage, words in _OPENINGS.items() for word in words.split()}
_BY_STEM = {stage: tuple(map(spelling_of, stems.split())) for stage, stems in _STEMS.items()}
_FILLERS = frozenset(("flight", "flt", "flug", "vol", "vuelo", "volo", "voo", "vlucht", "has", "is"))
_TAKEN_BACK = frozenset(("withdrawn", "revoked", "reinstated", "lifted"))
_NOT_STEMS = ("cancun", "cancha", "annular")
_DOUBTS = frozenset(("not", "no", "nicht", "non", "pas", "risk", "possible", "possibly", "may", "if", "was"))
_CAME_ALL_THE_SAME = frozenset(("from", "ex", "in", "via", "after", "following", "due", "earlier", "here"))
_OF_SOMETHING_ELSE = frozenset(("return", "onward", "outbound", "previous", "yesterday", "change", "codeshare"))
_ARRIVED = ("on_block", "touchdown", "first_bag", "last_bag")

_CLOCK = r"(?:[01]?\d|2[0-4])[:.h][0-5]\d(?::\d\d)?(?: ?[ap]\.?m\b)?|(?:[01]\d|2[0-3])[0-5]\d"
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:r?uary|ch|il|e|y|ust|t|t?ember|ober)?(?![a-z])"
_DATE = (
    r"\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.]\d{4}|\d\d/\d\d/\d\d(?![\d/])"
    rf"|(?:\d\d?[ -]?{_MONTH}|{_MONTH} \d\d?)(?:[ -]20\d\d(?=,? \d|\)|$))?(?![\d:])"
)
_TIME = re.compile(
    rf"(?<![\d/])(?<!\d[:.-])(?:(?P<before>{_DATE})(?:T|,? (?:at )?))?(?P<clock>{_CLOCK})"
    r"(?P<zone>z\b|[-+]\d\d:\d\d| utc\b)?(?![\d/]|[-.]\d)"
    rf"(?:,? (?:on )?\(?(?P<after>{_DATE})| ?\(?(?P<later>\+1)(?![\d:h]| ?h))?",
    re.IGNORECASE,
)
_SHORT_CLOCK = re.compile(r"([^\W\d]+)( at| to| until|:)? (\d)([0-5]\d)", re.IGNORECASE)
_WHOLE_HOUR = re.compile(r"(?<![\d:.])(\d\d?)(?= ?[ap]\.?m\b)", re.IGNORECASE)
_FORMER_TIME = re.compile(rf"\bfrom (?:{_CLOCK}) (?=to\b)", re.IGNORECASE)
_NO_TIME_OF_ARRIVAL = re.compile(
    r"info|update|\b(by|for|was|flight|gate no)\W*$|\+ ?$|\b(etd|dep(art(ure)?)?)\b", re.IGNORECASE
)
_CLAUSE = re.compile(r"[,;/]|: | - |(?<!bag)(?<!bags) (?=eta\b)", re.IGNORECASE)
_A_DURATION = re.compile(r" ?(min|hours?\b|late\b)", re.IGNORECASE)
_JOINT = re.compile(
    r"(?<=[a-z]{2})(?=[A-Z][a-z])|(?<=[\u3000-\ud7ff])(?=[A-Za-z0-9])|(?<=[A-Za-z0-9])(?=[\u3000-\ud7ff])"
)
_BEFORE_LEAVING = ("boarding", "gateopen", "gateclos", "gotogate", "lastcall", "finalcall", "checkin", "einstieg")
_LATE = r"(?:delay(?:ed)?|dly|late|early|verspatet|verspatung|retarde?|retrasado|ritardo|vertraagd)"
_SPAN = r"(?:(\d\d?) ?(?:h|hrs?|hours?|std) )?(?:(\d{1,3}) ?(?:m|mins?|minut[a-z]+) )?"
_DELAY = re.compile(rf"(?:flight )?(?:{_LATE} (?:(?:by|of|de|um|approx|about) )*{_SPAN}|{_SPAN}{_LATE} )")
_PLACE = re.compile(r" (?:in|at|en|à) ([^\W\d]{3,})", re.IGNORECASE)
_WORTH: dict[Stage | None, int] = {"on_block": 3, "touchdown": 2, "estimated": 1}
_LONGEST = 200


@lru_cache(maxsize=8192)
def stage_of(text: str) -> Stage | None:
    """None if the words are not known."""
    words = [word for word in words_of(_JOINT.sub(" ", text[:_LONGEST])) if word not in _FILLERS]
    if len(words) == 1 and words[0] in _ALONE:
        return _ALONE[words[0]]
    words = list(filter(None, (word.strip("0123456789") for word in words)))
    opening = next(filter(None, (_BY_OPENING.get("".join(words[:count])) for count in (3, 2, 1))), None)
    if opening in _ARRIVED:
        return "diverted" if _ended_elsewhere(words) else opening
    if words[:2] in (["diverted", "from"], ["diverted", "in"]):
        return opening
    if not _TAKEN_BACK.isdisjoint(words[1:]):
        return "other"
    if _DOUBTS.isdisjoint(_before_any_stem(words)) and _OF_SOMETHING_ELSE.isdisjoint(_before_any_stem(words)):
        for stage, stems in _BY_STEM.items():
            if any(word.startswith(stems) and word not in _NOT_STEMS for word in words):
                return stage
            if any(word in text for word in _UNSPACED[stage].split()):
                return stage
            if all(len(word) == 3 for word in words) and stage in map(_BY_OPENING.get, words):  # a list of codes
                return stage
    return opening or ("estimated" if minutes_late(text) else None)


def _ended_elsewhere(words: list[str]) -> bool:
    """`Arrived / Diverted`, but not `Arrived after diversion`."""
    away = any(word.startswith((*_BY_STEM["diverted"], "elsewhere", "alternate")) for word in words)
    return away and all(each.isdisjoint(words) for each in (_CAME_ALL_THE_SAME, _DOUBTS, _OF_SOMETHING_ELSE))


def _before_any_stem(words: list[str]) -> list[str]:
    stems = _BY_STEM["cancelled"] + _BY_STEM["diverted"]
    return words[: next((index for index, word in enumerate(words) if word.startswith(stems)), 0)]


def has_arrived(stage: Stage | None) -> bool:
    return stage in _ARRIVED


def place_in(text: str) -> str | None:
    """Of `Landed in Macau`, but not of `Arrived at Gate 5`."""
    found = has_arrived(stage_of(text)) and _PLACE.search(text[:_LONGEST])
    return found[1] if found and found[1][0].isupper() and not notions_of(found[1]).known else None


def direction_in(text: str) -> Direction | None:
    """What a status suggests on a board of both directions."""
    if stage_of(text) == "left" or spelling_of(text[:_LONGEST]).startswith(_BEFORE_LEAVING):
        return "departure"
    return "arrival" if has_arrived(stage_of(text)) else None


def minutes_late(text: str) -> int:
    """Of `Delayed 45 min` or `1h 10m late`, else 0. `Early` is negative."""
    words = words_of(re.sub(r"\+(\d{2,3})$", r"\1 min", text[:_LONGEST]))
    found = _DELAY.match(" ".join(words) + " ")
    if not found or re.search(r"[0-9][-.,:][0-9]", text):
        return 0
    minutes = 60 * int(found[1] or found[3] or 0) + int(found[2] or found[4] or 0)
    return -minutes if "early" in found[0] else minutes


def _with_full_clocks(text: str) -> str:
    """Spells out `Landed 620` and `10am`. In `Delayed 120` the figure may be minutes, and in `At gate 215` a place."""
    if (short := _SHORT_CLOCK.fullmatch(text)) and stage_of(short[1]) in _WORTH:
        doubtful = re.fullmatch(f"{_LATE}|parked|docked", spelling_of(short[1]))
        if not doubtful or (short[2] or "").lower() in (" to", " until"):
            return f"{short[1]} {short[3]}:{short[4]}"
    return _FORMER_TIME.sub("", _WHOLE_HOUR.sub(r"\1:00", text))


def time_in(text: str) -> tuple[Stage | None, str] | None:
    """The time of `Landed 12:09` or `At gate 23:50 (18/12/2025)` as a cell would hold it, with what happened then."""
    found: list[tuple[Stage | None, str]] = []
    text = _with_full_clocks(text[:_LONGEST])
    start = 0
    for time in _TIME.finditer(text):
        words, after = text[start : time.start()], text[time.end() :]
        words = words if any(map(str.isalpha, words)) else after
        if not _NO_TIME_OF_ARRIVAL.search(words) and not _A_DURATION.match(after):
            cell = f"{time['before'] or time['after'] or ''} {time['clock']}{time['zone'] or time['later'] or ''}"
            found.append((stage_of(_CLAUSE.split(words.strip(",;:/- "))[-1]) or stage_of(words), cell.strip()))
        start = time.end()
    return max(found, key=lambda each: _WORTH.get(each[0], 0), default=None)
