"""Executes a person's commands, or says why not. Times are minutes."""

import math
import zlib
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

from dispatcher import commands
from dispatcher.commands import (
    Announced,
    Close,
    Command,
    Finish,
    Keep,
    Open,
    Reply,
    Select,
    SetBorder,
    SetWeight,
    Unpin,
)
from dispatcher.errors import InputError
from dispatcher.minutes import DAY_MINUTES, to_minute
from dispatcher.planning.advice.alternatives import placements_of, weight_of
from dispatcher.planning.airport_arrays import AirportArrays, Kind
from dispatcher.planning.closure import Closure
from dispatcher.planning.eligibility import Eligibility
from dispatcher.planning.plan import Alternative
from dispatcher.planning.window_flight import Pin, Placement
from dispatcher.rolling.lifecycle import DROPPED, EXCLUDED, FINISHED, FlightLifecycle
from dispatcher.rolling.record import FlightRecord
from dispatcher.rolling.state import Header
from dispatcher.rolling.tracker import FlightTracker
from dispatcher.validation import quote

REMEMBERED_REQUESTS = 200
REMEMBERED_OFFERS = 120
MAX_CLOSURES = 1_000
BORDER_MINUTES = 60

_OUT_OF_PLAN = {FINISHED: "is finished", DROPPED: "was dropped as overdue", EXCLUDED: "needs no belt"}


class CommandExecutor:
    def __init__(self, arrays: AirportArrays, header: Header, tracker: FlightTracker) -> None:
        self._arrays, self._header, self._tracker = arrays, header, tracker
        self._offers: dict[tuple[int, str], dict[str, Placement]] = {}
        self._forgotten_revision = header.revision

    def offer(self, alternatives: Iterable[Alternative]) -> None:
        for alternative in alternatives:
            self._offers[alternative.revision, alternative.id] = placements_of(alternative)
        while len(self._offers) > REMEMBERED_OFFERS:
            oldest = next(iter(self._offers))
            self._forgotten_revision = max(self._forgotten_revision, oldest[0])
            del self._offers[oldest]

    def execute(self, command: Command, now: int) -> tuple[Reply, bool]:
        """The reply, and whether the command was carried out just now."""
        answered, checksum = self._header.answered, zlib.crc32(command.model_dump_json().encode())
        if command.request_id in answered:
            first, error = answered[command.request_id]
            if first != checksum:
                error = f"request_id {quote(command.request_id)} has been used for another command"
            return Reply(ok=error is None, error=error), False
        try:
            self._apply(command, now)
            error = None
        except InputError as refusal:
            error = str(refusal)
        answered[command.request_id] = checksum, error
        if len(answered) > REMEMBERED_REQUESTS:
            del answered[next(iter(answered))]
        return Reply(ok=error is None, error=error), error is None

    def _apply(self, command: Command, now: int) -> None:
        match command:
            case Select():
                self._select(command)
            case SetWeight():
                self._set_weight(command.weight)
            case commands.Pin():
                self._pin(command, now)
            case Unpin():
                self._tracker.store.update(self._record(command.id), pin=None, former_pin=None)
            case Announced():
                self._tracker.store.update(self._record(command.id), moved_from=None)
            case Keep():
                until = self._within_a_day(command.until, now) if command.until else None
                self._at_its_carousel(command.id, now).on_keep(until, now)
            case Finish():
                self._tracker.finish(self._at_its_carousel(command.id, now), now)
            case SetBorder():
                until = self._within_a_day(command.until, now) if command.until else now + BORDER_MINUTES
                self._tracker.drift.set_border(command.minutes, until)
            case Close():
                self._close(command, now)
            case Open():
                target = self._target(command)
                self._header.closures = [each for each in self._header.closures if (each.kind, each.name) != target]

    def _select(self, command: Select) -> None:
        if not 1 <= command.revision <= self._header.revision:
            raise InputError(f"there is no revision {command.revision}; the latest is {self._header.revision}")
        weight, offered = weight_of(command.alternative), self._offers.get((command.revision, command.alternative))
        if weight is None or (offered is None and command.revision > self._forgotten_revision):
            raise InputError(f"revision {command.revision} has no alternative {quote(command.alternative)}")
        self._set_weight(weight)
        self._header.selected = offered

    def _set_weight(self, weight: float) -> None:
        """An earlier selection was made for another weight, so it no longer holds any flight."""
        self._header.weight, self._header.selected = weight, None
        for record in self._tracker.store.records.values():
            if record.published and record.published.source == "person":
                self._tracker.store.update(record, published=replace(record.published, source="search"))

    def _pin(self, command: commands.Pin, now: int) -> None:
        record, pin = self._record(command.id), Pin(command.carousel, command.infeed)
        self._check_exists("carousel", pin.carousel)
        if pin.infeed is not None:
            self._check_exists("infeed", pin.infeed)
        flight = self._tracker.lifecycle(record.id)
        if (state := flight.state(now)) in _OUT_OF_PLAN:
            raise InputError(f"{record.id} {_OUT_OF_PLAN[state]}")
        if record.committed and record.published and not command.force:
            held = record.published.placement
            if pin.carousel != held.carousel or pin.infeed not in (None, held.infeed):
                raise InputError(
                    f"{record.id} is committed to belt {held.carousel} through infeed {held.infeed}; "
                    "set force to move it"
                )
        eligibility = Eligibility(self._arrays, self._header.closures, now)
        if objection := eligibility.objection(flight.in_window(now), pin):
            raise InputError(f"{record.id} cannot be pinned there: {objection}")
        self._tracker.store.update(record, pin=pin, pin_is_new=True, former_pin=pin if record.committed else None)

    def _close(self, command: Close, now: int) -> None:
        kind, name = self._target(command)
        start = to_minute(command.start) if command.start else now
        if command.start and command.until and command.until <= command.start:
            raise InputError("until: must be later than from")
        until = self._future(command.until, now) if command.until else None
        closure = Closure(kind, name, start if start > now else None, until)
        if closure not in self._header.closures:
            if len(self._header.closures) >= MAX_CLOSURES:
                raise InputError(f"at most {MAX_CLOSURES:,} closures can stand at once")
            self._header.closures.append(closure)

    def _future(self, until: datetime, now: int) -> int:
        if (minute := math.ceil(until.timestamp() / 60)) <= now:
            raise InputError(f"until: must be in the future, and it is now {self._arrays.local(now).isoformat()}")
        return minute

    def _within_a_day(self, until: datetime, now: int) -> int:
        if (minute := self._future(until, now)) > now + DAY_MINUTES:
            raise InputError(f"until: must be within 24 hours, and it is now {self._arrays.local(now).isoformat()}")
        return minute

    def _at_its_carousel(self, flight_id: str, now: int) -> FlightLifecycle:
        """A flight that has landed, or that may have without the feed saying so."""
        flight = self._tracker.lifecycle(self._record(flight_id).id)
        if not flight.has_bags_for_us:
            raise InputError(f"{flight.record.id} {_OUT_OF_PLAN[EXCLUDED]}")
        if not flight.landed and now <= flight.due:
            raise InputError(f"{flight.record.id} has not landed; it is due at {self._arrays.clock(flight.due)}")
        return flight

    def _target(self, command: Close | Open) -> tuple[Kind, str]:
        kind: Kind = "infeed" if command.carousel is None else "carousel"
        name: str = getattr(command, kind)
        self._check_exists(kind, name)
        return kind, name

    def _check_exists(self, kind: Kind, name: str) -> None:
        if name not in (names := self._arrays.names(kind)):
            raise InputError(f"there is no {kind} {quote(name)}; the airport has {', '.join(names)}")

    def _record(self, flight_id: str) -> FlightRecord:
        record = self._tracker.store.records.get(flight_id)
        if record is None:
            raise InputError(f"there is no flight {quote(flight_id)}; an id looks like CX300_2025-12-19")
        return self._tracker.store.principal(record)
