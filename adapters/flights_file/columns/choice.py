"""Chooses a column of the file for each of ours. Headers make claims, and cells confirm, veto and rank them."""

import re
import shlex
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from adapters.flights_file.columns import cells, contents
from adapters.flights_file.columns.agreement import agree
from adapters.flights_file.columns.contents import COUNTS, TIMES, Column, confirms, contradicts
from adapters.flights_file.columns.headers import Claim, claims_of, our_columns, seen_from
from adapters.flights_file.columns.parts import parts_of_date, parts_of_passengers, whole_of
from adapters.flights_file.columns.vocabulary import spelling_of
from adapters.flights_file.columns.ways import Way
from dispatcher.validation import quote

_PROVEN_BY_CELLS = ("flight", "airline", "date", "direction", "status", "cancelled", "terminal", "cargo")
"""Columns that are taken though their header has a word that we lack, if their cells confirm it."""
_ALL_ARE_READ = ("status", "service", "cargo", "codeshare")
_FILLED_FROM_WORSE = ("flight", "airline", "estimated", "passengers")
_MUST_BE_CHOSEN = frozenset(("flight", "scheduled", "on_block", "off_block", "date", "direction", *COUNTS))
_WORTH_A_WARNING = frozenset(("estimated", "touchdown", "stand", "terminal", "international", "cancelled"))
_VAGUE = frozenset(("type", "flight", "code", "id", "name", "flag"))
_WHOLES = ("passengers", "bags", "baggage", "pieces")
_ONLY_A_DATE = frozenset(("date", "own", "other", "there", "flight", "utc", "local"))
_FEWEST_TO_TELL_A_DURATION = 8
MOST_ABOARD = 600
_NEAR = 3600
_FAR = 2 * 3600


class _Merit(NamedTuple):
    """Less is better."""

    unconfirmed: bool
    weak: bool
    strange_words: bool
    rank: int
    not_our_name: bool
    either_direction: bool
    in_utc: bool


class Choice:
    """`given` holds the places that the person has named, and None for a column that they say is not there."""

    def __init__(self, columns: list[Column], way: Way, given: Mapping[str, int | None]) -> None:
        self.columns, self.way, self.given = columns, way, given
        self.places = {ours: place for ours, place in given.items() if place is not None}
        self.spares: dict[str, list[int]] = {}
        """Further columns of one meaning. They fill its blanks, or for a status are read as well."""
        self.twins: dict[int, str] = {}
        """Columns that were passed over for a better one, with their meaning."""
        self.adds_passengers = False
        """Whether the column of passengers and its spares are parts, such as classes."""
        self.mistakes: list[str] = []
        self.warnings: list[str] = []
        in_headers = Counter(word for column in columns for word in column.header.unknown)
        self._prefixes = {word for word, count in in_headers.items() if count >= max(3, len(columns) / 2)}
        if given.keys().isdisjoint(("date", "year", "month", "day")):
            self.places |= parts_of_date(list(filter(self.is_free, columns)))
        for ours in our_columns(way):
            if ours not in given and ours not in self.places and not ours.endswith("_date"):
                self._choose(ours)
        self._complete()

    def is_free(self, column: Column) -> bool:
        spare = any(column.place in places for places in self.spares.values())
        return not spare and column.place not in self.places.values()

    def has_strange_words(self, column: Column) -> bool:
        return not column.header.unknown <= self._prefixes

    def flag(self, ours: str, column: Column, mark: str = "") -> str:
        """The flag that takes this column, or its cells that hold the mark, fit to be pasted into a shell."""
        unique = sum(each.name == column.name for each in self.columns) == 1
        plain = unique and re.fullmatch(r"\w[\w ./()-]{0,59}", column.name)
        theirs = (column.name if plain else position_of(column)) + (mark and f"={mark}")
        return f"--column {shlex.quote(f'{ours}={theirs}')}"

    def tells_direction(self) -> bool:
        """By a column, or by a header such as `STA` or `Origin`, which no list of both directions has."""
        way = self.way
        if "direction" in self.given or self.places.keys() & {"direction", way.opposite, way.here}:
            return True
        headers = (self.columns[self.places[ours]].header for ours in {"scheduled", way.there} & self.places.keys())
        return any((seen := seen_from(way, each.notions)) & {"own", "there"} and "here" not in seen for each in headers)

    def _choose(self, ours: str) -> None:
        rivals = [
            (self._merit(column, claim), column)
            for column in self.columns
            if (claim := claims_of(column.name, self.way).get(ours)) and self._is_eligible(column, claim)
        ]
        if ours == "flight":  # beside the flight's own number, the operating one tells codeshares
            rivals = [rival for rival in rivals if "operating" not in rival[1].header.notions] or rivals
        if ours in self.way.times:
            dates = [rival for rival in rivals if _holds_only_dates(rival[1])]
            rivals = [rival for rival in rivals if rival not in dates]
            if dates and f"{ours}_date" not in self.given:
                self._take_best(f"{ours}_date", dates)
        if rivals:
            self._take_best(ours, rivals)

    def _is_eligible(self, column: Column, claim: Claim) -> bool:
        ours, header = claim.ours, column.header
        serves_twice = ours == "status" and self.given.get("direction") == column.place
        if not (self.is_free(column) or serves_twice) or contradicts(column, ours):
            return False
        if column.place in self.twins and self.twins[column.place] != self.way.actual and ours != self.way.actual:
            return False
        if ours in TIMES and _says_date(column) and not seen_from(self.way, header.notions) - _ONLY_A_DATE:
            return False
        bare_part = ours.startswith(("local_", "transfer_")) and header.notions.isdisjoint(_WHOLES)
        if bare_part and whole_of(column, self.columns) != ours.partition("_")[2]:
            return False
        if ours == "cargo" and "bus" in column.name.lower() and self._yes_is_at_stand(column):
            return False
        if ours in TIMES and header.notions & {"span", "stand"}:
            return self._is_moment_at_stand(column, ours)
        if ours == self.way.actual and not header.notions & {"actual", "block", "gate"}:
            return self._is_actual_beside_schedule(column)
        proven = confirms(column, ours) or (ours in TIMES and _says_date(column) and confirms(column, "date"))
        if self.has_strange_words(column):
            return proven and self._holds_despite_strange_words(column, claim)
        if ours == "flight" and not header.notions & {"flight", "callsign"}:
            bare = "number" in header.notions and any("airline" in each.header.notions for each in self.columns)
            return column.mostly(contents.is_whole_flight_number) or (bare and proven)
        return proven or not (claim.needs_proof or header.nested_in_unknown)

    def _holds_despite_strange_words(self, column: Column, claim: Claim) -> bool:
        """`act_d` is the actual time, but `Actual fuelling` may be anything."""
        ours, notions = claim.ours, column.header.notions
        mere_letters = all(len(word) < 3 for word in column.header.unknown - self._prefixes)
        if ours in (self.way.there, self.way.here):
            return mere_letters or ("airport" in notions and column.mostly(lambda text: len(text) in (3, 4)))
        if ours in ("estimated", self.way.actual, "touchdown"):
            return mere_letters or self.way.direction in notions
        if ours == "passengers":
            return column is self._likeliest_total()
        if ours == "scheduled":
            return bool(notions & {"scheduled", "planned"})
        if ours == "flight" and not column.mostly(contents.is_whole_flight_number):
            return "number" in notions and self._has_airline_codes()
        return ours in _PROVEN_BY_CELLS and not claim.needs_proof

    def _yes_is_at_stand(self, column: Column) -> bool:
        """Then `is_bus` may say how the passengers get from there to the terminal."""
        stands = self.columns[self.places["stand"]].raw if "stand" in self.places else []
        yes = {text for text in column.sample if contents.is_yes_or_no(text) and cells.yes_or_no(text)}
        return any(map(cells.tidy, {stand for stand, text in zip(stands, column.raw, strict=False) if text in yes}))

    def _likeliest_total(self) -> Column | None:
        """The highest count of passengers, if the file counts them under no header that we know."""
        counts = [each for each in self.columns if "passengers" in claims_of(each.name, self.way)]
        known = "local_passengers" in self.places or not all(map(self.has_strange_words, counts))
        if known or parts_of_passengers(self.columns, self.way.direction):
            return None
        aboard = (each for each in counts if contents.FEWEST_ABOARD <= each.typical_number() < MOST_ABOARD)
        return max(
            (each for each in aboard if "passengers" in each.header.notions), key=Column.typical_number, default=None
        )

    def follows_schedule(self, column: Column, share: float = 0.5) -> bool:
        """Whether its times are mostly near the scheduled ones, and not just the same."""
        if "scheduled" not in self.places:
            return False
        gaps = contents.gaps_between(column, self.columns[self.places["scheduled"]])
        return any(gaps) and sum(gap < _NEAR for gap in gaps) >= share * len(gaps)

    def _is_moment_at_stand(self, column: Column, ours: str) -> bool:
        """`Block time` may be a duration, and `Actual arrival stand` a number such as 541."""
        numbered = "stand" in column.header.notions and column.mostly(contents.is_whole_number)
        if numbered or self.has_strange_words(column) or not confirms(column, ours):
            return False
        said_outright = ours == "scheduled" or column.mostly(contents.has_day)
        # In English only: `Heure bloc` is always a moment.
        few = column.filled < _FEWEST_TO_TELL_A_DURATION
        if few and not said_outright and column.header.notions == {"span", "time"} and "time" in column.name.lower():
            return False
        return said_outright or self.follows_schedule(column, share=0.75)

    def _is_actual_beside_schedule(self, column: Column) -> bool:
        """`Arrival time` is the schedule, unless another column is that outright."""
        if "scheduled" not in self.places or self.has_strange_words(column):
            return False
        schedule = self.columns[self.places["scheduled"]]
        outright = schedule.header.notions & {"scheduled", "planned"}
        return bool(outright) and confirms(column, self.way.actual) and not agree("scheduled", schedule, column)

    def _merit(self, column: Column, claim: Claim) -> _Merit:
        ours, header = claim.ours, column.header
        # An empty AIBT beside a filled ATA says that nothing is on-block yet.
        confirmed = confirms(column, ours) or (ours == self.way.actual and not column.sample)
        if ours == "flight":
            weak = not column.mostly(contents.is_whole_flight_number) and not self._has_airline_codes()
        else:
            weak = ours == "scheduled" and all(re.fullmatch("[1-9][0-9]{0,2}", text) for text in column.sample)
            weak = weak and "own" not in seen_from(self.way, header.notions)
        return _Merit(
            unconfirmed=not confirmed and ours != "aircraft",
            weak=weak,
            strange_words=self.has_strange_words(column) or header.nested_in_unknown,
            rank=claim.rank,
            not_our_name=ours not in COUNTS and spelling_of(column.name) != spelling_of(ours),
            either_direction=self.way.direction not in header.notions or ours == "flight",
            in_utc=header.zone == "utc",
        )

    def _has_airline_codes(self) -> bool:
        if (given := self.given.get("airline")) is not None:
            return confirms(self.columns[given], "airline")
        return any("airline" in claims_of(each.name, self.way) and confirms(each, "airline") for each in self.columns)

    def _take_best(self, ours: str, rivals: list[tuple[_Merit, Column]]) -> None:
        if len(rivals) > 1:
            rivals.sort(key=lambda rival: (rival[0], -_detail(ours, rival[1]), -rival[1].filled))
        (merit, best), *others = rivals
        self.places[ours] = best.place
        for other_merit, other in others:
            equal = other_merit == merit and _detail(ours, other) == _detail(ours, best)
            if ours == "status" and not merit.unconfirmed and other.share(contents.is_whole_number) == 1:
                self.twins[other.place] = ours  # the system's own numbers for the words
            elif ours in _ALL_ARE_READ or (equal and agree(ours, best, other)):
                self.spares.setdefault(ours, []).append(other.place)
            elif equal and (ours in _MUST_BE_CHOSEN or ours in _WORTH_A_WARNING):
                self._report_rivals(ours, best, other)
            elif _fills_blanks(ours, best, other):
                self.spares.setdefault(ours, []).append(other.place)
            elif ours == "airline" or (
                not other_merit.unconfirmed and (ours != "scheduled" or agree(ours, best, other))
            ):
                self.twins[other.place] = ours

    def _report_rivals(self, ours: str, best: Column, other: Column) -> None:
        self.twins[other.place] = ours
        names = " and ".join(f"{quote(each.name)} ({position_of(each)})" for each in (best, other))
        if ours in _MUST_BE_CHOSEN:
            self.mistakes.append(
                f"columns {names} could each be {ours}; choose with --column '{ours}={position_of(best)}'"
            )
        else:
            self.warnings.append(
                f"columns {names} differ; the first is {ours}, unless you give {self.flag(ours, other)}"
            )

    def _complete(self) -> None:
        places = self.places
        self._take_hour_and_minute()
        for name in self.way.times:  # a column such as `Scheduled date` that stands alone holds the time too
            if name not in places and name not in self.given and f"{name}_date" in places.keys() - self.given.keys():
                places[name] = places.pop(f"{name}_date")
        if "scheduled" not in places and "scheduled" not in self.given and "date" in places.keys() - self.given.keys():
            timed = self.columns[places["date"]]
            if confirms(timed, "scheduled") and not _holds_only_dates(timed):
                places["scheduled"] = places.pop("date")
        if not {"month", "day"} <= places.keys() or places.keys() & {"date", "scheduled_date"}:
            for part in {"year", "month", "day"} - self.given.keys():
                if (place := places.pop(part, None)) is not None:
                    self.twins[place] = "date"
        if "passengers" in places.keys() - self.given.keys():
            counted = self.columns[places["passengers"]]
            if self.has_strange_words(counted):
                way_out = "--column passengers= ignores it"
                self.warnings.append(f"column {quote(counted.name)} is taken as the count of passengers; {way_out}")
        self._add_up_passengers()
        self._doubt_schedule()
        self._borrow_airline()
        for column in filter(self.is_free, self.columns):
            vague = column.header.notions <= _VAGUE and column.place not in self.twins
            meaning = contents.meaning_of(column) if vague or contents.says_itself(column) else None
            if meaning in our_columns(self.way) and meaning not in self.given:
                if meaning not in places or not self.columns[places[meaning]].sample:
                    places[meaning] = column.place
                elif meaning in _ALL_ARE_READ:
                    self.spares.setdefault(meaning, []).append(column.place)

    def _take_hour_and_minute(self) -> None:
        """They are the schedule only where no other column has its time of day."""
        places = self.places
        others = (self.columns[places[ours]] for ours in places.keys() & {"scheduled", "scheduled_date", "date"})
        timed = any(confirms(each, "scheduled") and not _holds_only_dates(each) for each in others)
        if (hour := places.pop("hour", None)) is not None and ("hour" in self.given or not timed):
            places["scheduled"] = hour
        elif "minute" not in self.given:
            places.pop("minute", None)

    def _add_up_passengers(self) -> None:
        if "passengers" in self.places or "passengers" in self.given:
            return
        if parts := parts_of_passengers(list(filter(self.is_free, self.columns)), self.way.direction):
            self.places["passengers"], *self.spares["passengers"] = (part.place for part in parts)
            self.adds_passengers = True
            if not any("passengers" in part.header.notions or "adult" in part.name.lower() for part in parts):
                names = " and ".join(quote(part.name) for part in parts)
                self.warnings.append(f"{names} are taken as passengers, not seats; --column passengers= ignores them")

    def _doubt_schedule(self) -> None:
        """A `Scheduled time` that is hours from a bare `Arrival time` is a duration, or the other end's."""
        actual = self.way.actual
        if actual in self.given or "scheduled" in self.given or not {"scheduled", actual} <= self.places.keys():
            return
        due, bare = (self.columns[self.places[ours]] for ours in ("scheduled", actual))
        if self.way.direction in due.header.notions or bare.header.notions & {"actual", "block", "gate", "span"}:
            return
        gaps = contents.gaps_between(due, bare)
        if 2 * sum(gap > _FAR for gap in gaps) > max(2, len(gaps)):
            self.places["scheduled"] = self.places.pop(actual)
            self.twins[due.place] = "scheduled"
            cause = f"{quote(due.name)} is hours from {quote(bare.name)}, which is taken as the schedule"
            self.warnings.append(f"{cause}; {self.flag('scheduled', due)} says otherwise")

    def _borrow_airline(self) -> None:
        """A number of digits alone takes the operating airline's code, if there is no other."""
        if "flight" not in self.places or "airline" in self.given or self._has_airline_codes():
            return
        if not self.columns[self.places["flight"]].mostly(contents.is_whole_flight_number):
            for column in self.columns:
                if column.header.notions & {"airline", "operating"} and confirms(column, "airline"):
                    self.places["airline"] = column.place
                    return


def position_of(column: Column) -> str:
    return f"#{column.place + 1}"


def _says_date(column: Column) -> bool:
    """`Arrival date` may hold times as well, and then it says no more than `Arrival`."""
    return "date" in column.header.notions and "time" not in column.header.notions and _holds_only_dates(column)


def _holds_only_dates(column: Column) -> bool:
    stamps = list(map(contents.stamp_of, column.sample))
    if "date" in column.header.notions and "time" not in column.header.notions:
        return not any(stamp.seconds for stamp in stamps)
    return any(stamp.day for stamp in stamps) and all(stamp.seconds is None for stamp in stamps)


def _detail(ours: str, column: Column) -> int:
    """`ZQ6120` tells more than `6120`, a date and a time more than a time, and a code is surer than a name."""
    if ours == "flight":
        return column.mostly(contents.is_whole_flight_number) + column.mostly(re.compile(r"\w\w ?\d+\w?$").match)
    if ours in TIMES:
        return column.mostly(contents.has_day) + column.mostly(lambda text: contents.stamp_of(text).zone)
    if ours in ("origin", "destination", "aircraft"):
        return column.mostly(lambda text: len(text) == 3) + confirms(column, ours)
    if ours == "stand":
        return column.mostly(lambda text: " " not in text)
    return column.mostly(lambda text: len(text) == 2) if ours == "airline" else 0


def _fills_blanks(ours: str, best: Column, other: Column) -> bool:
    if ours == "flight":
        return other.mostly(contents.is_whole_flight_number) or (
            confirms(other, ours) and "flight" in other.header.notions
        )
    landing = ours == "scheduled" and other.header.notions & {"on", "runway"} and other.mostly(contents.has_day)
    return (
        bool(ours in _FILLED_FROM_WORSE or landing) and confirms(other, ours) and other.header.zone == best.header.zone
    )
