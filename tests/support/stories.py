"""Plays a control room's stories as payloads on a feed clock. Times are written "10:20", in the airport's zone."""

import itertools
import json
from datetime import date, datetime, time, timedelta

from adapters.daemon.clocks import FeedClock
from adapters.messages import CommandError, parse_command, parse_events
from dispatcher.commands import Reply
from dispatcher.planning import Plan, draw_board
from dispatcher.rolling import Dispatcher
from tests.support import aidx
from tests.support.airports import example_airport
from tests.support.terminal import ROOT, order

_OPERATIONS = {
    "scheduled": ("ONB", "SCT"),
    "estimated": ("ONB", "EST"),
    "touchdown": ("TDN", "ACT"),
    "on_block": ("ONB", "ACT"),
    "first_bag": ("FBG", "ACT"),
    "last_bag": ("LBG", "ACT"),
    "first_bag_estimate": ("FBG", "EST"),
    "last_bag_estimate": ("LBG", "EST"),
}
_TYPES = {"last_bag": "last_bag", "first_bag": "first_bag", "on_block": "on_block", "estimated": "eta"}


class Story:
    """Tells of flights in JSON or AIDX. A subclass carries the payloads to a dispatcher."""

    def __init__(self, airport=None, form="json", day=date(2031, 3, 4)):
        self.airport, self.form, self.day = airport or example_airport(), form, day
        self._requests = itertools.count()

    def at(self, clock):
        return datetime.combine(self.day, time.fromisoformat(clock), self.airport.tz)

    def id_of(self, flight="ZQ1"):
        return f"{flight}_{self.day}"

    def tell(self, sent, flight="ZQ1", scheduled="10:00", cleared=(), **fields):
        """A field that is named in `_OPERATIONS` is a time."""
        fields = {"scheduled": scheduled, "origin": "SIN", **fields}
        if self.form == "aidx":
            return self.leg(sent, *map(_nil, cleared), flight=flight, **fields)
        kind = next((kind for name, kind in _TYPES.items() if name in fields), "schedule")
        fields = {name: self.at(told).isoformat() if name in _OPERATIONS else told for name, told in fields.items()}
        stamp = self.at(sent).isoformat()
        return self.send(json.dumps({"type": kind, "flight": flight, "sent_at": stamp, "cleared": cleared, **fields}))

    def leg(self, sent, *data, flight="ZQ1", origin="SIN", key="", days_out=1, **fields):
        """An AIDX message. `key` is added to the leg's identifier."""
        data = [*data, *(self._element(name, told) for name, told in fields.items())]
        day = self.day - timedelta(days=days_out)
        text = aidx.leg(*data, number=flight[2:], origin=origin, day=day).replace(">ZQ<", f">{flight[:2]}<")
        text = text.replace("</LegIdentifier>", f"{key}</LegIdentifier>")
        return self.send(aidx.message(text, sent=self.at(sent).isoformat()))

    def wait(self, clock):
        """Moves the feed's clock with news of a flight that needs no belt."""
        fields = {"type": "cancelled", "flight": "XX9", "scheduled": self.at("12:00").isoformat()}
        return self.send(json.dumps(fields | {"sent_at": self.at(clock).isoformat()}))

    def order(self, kind, **fields):
        """Returns the error, or None."""
        times = {name: self.at(fields[name]).isoformat() for name in ("from", "until") if name in fields}
        return self.command(f"{self.day}-{next(self._requests)}", kind, **fields | times).error

    @property
    def assigned(self):
        return [each for each in self.plan.assignments if each.on_block.date() == self.day]

    def flight(self, flight="ZQ1"):
        """Its assignment, or None."""
        found = [each for each in self.assigned if each.flight == flight]
        assert len(found) < 2
        return found[0] if found else None

    def _element(self, name, told):
        if name in _OPERATIONS:
            return aidx.at(*_OPERATIONS[name], self.at(told).isoformat())
        if name == "bags":
            return f'<AircraftInfo><Baggage><BagCount Location="Total">{told}</BagCount></Baggage></AircraftInfo>'
        if name == "terminal":
            return aidx.stand(told).replace("AircraftParkingPosition", "PublicTerminal")
        return aidx.stand(told) if name == "stand" else aidx.status({"cancelled": "DX", "diverted": "DV"}[told])


class CoreStory(Story):
    """Without a broker. If it `restarts`, it does so between each message and its plan."""

    def __init__(self, *arguments, restarts=False, **settings):
        super().__init__(*arguments, **settings)
        self.core, self.clock, self.restarts = Dispatcher(self.airport), FeedClock(), restarts
        self.plan, self._rows = None, {}

    def send(self, payload):
        parsed = parse_events(payload.encode(), self.airport, self.clock.now())
        assert parsed.rejected == []
        for event in parsed.events:
            self.core.apply(self.clock.admit(event), self.clock.now())
        return self._settle()

    def command(self, request_id, kind, **fields):
        payload = json.dumps({"type": kind, "request_id": request_id, **fields}).encode()
        try:
            reply = self.core.command(parse_command(payload, self.airport, self.clock.now()), self.clock.now())
        except CommandError as error:
            return Reply(ok=False, error=str(error))
        self._settle()
        return reply

    def board(self):
        return draw_board(self.core.snapshot).model_dump(mode="json")

    def _settle(self):
        self._restart()
        for _ in range(4):
            if self.core.needs_plan(self.clock.now()):
                self.core.adopt(self.clock.now())
        assert not self.core.needs_plan(self.clock.now())
        self.plan = self.core.plan

    def _restart(self):
        if self.restarts:
            header, changed = self.core.take_changes()
            self._rows = {id_: text for id_, text in (self._rows | changed).items() if text is not None}
            self.core, _ = Dispatcher.restore(self.airport, header, self._rows.values())


class BrokerStory(Story):
    """Through Mosquitto. A command that changes nothing is answered once the plan for all before it has gone out."""

    def __init__(self, terminal, listener, **settings):
        super().__init__(**settings)
        self.terminal, self._listener = terminal, listener

    @property
    def plan(self):
        return Plan.model_validate(self.terminal.get("/api/plan"))

    def send(self, payload):
        self._listener.publish(f"{ROOT}/events", payload.encode())
        for _ in range(2):
            assert self.order("set_weight", weight=0.2) is None

    def command(self, request_id, kind, **fields):
        return Reply(**order(self._listener, request_id, kind, **fields))

    def board(self):
        return draw_board(self.terminal.daemon.coordinator.snapshot).model_dump(mode="json")


def _nil(name):
    operation, kind = _OPERATIONS[name]
    return f'<OperationTime OperationQualifier="{operation}" TimeType="{kind}" xsi:nil="true"/>'


def warnings_of(story, kind):
    return [each["message"] for each in story.board()["warnings"] if each["kind"] == kind]
