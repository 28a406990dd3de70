"""Our belts as AIDX, for the airport's displays."""

from datetime import datetime
from typing import NamedTuple

from adapters.daemon.coordinator import Coordinator
from adapters.daemon.publisher import Publisher
from adapters.messages import belt_message
from dispatcher.flights import Flight
from dispatcher.planning import Assignment, Plan


class _Told(NamedTuple):
    flight: Flight
    assignment: Assignment
    message: bytes


class BeltMessages:
    def __init__(self, coordinator: Coordinator, publisher: Publisher) -> None:
        self._coordinator = coordinator
        self._publisher = publisher
        self._told: dict[str, _Told] = {}

    def follow(self, plan: Plan) -> None:
        before, now = self._told, self._coordinator.clock.now()
        flights = {entry.id: self._coordinator.dispatcher.flight(entry.id) for entry in plan.assignments}
        self._told = {
            entry.id: self._tell(flight, entry, before.get(entry.id), now)
            for entry in plan.assignments
            if (flight := flights[entry.id])
        }
        self._publisher.aidx({flight_id: told.message for flight_id, told in self._told.items()})
        for flight_id, told in before.items():
            # A flight that is done has said when its belt closes. Any other that leaves the plan has lost its belt.
            if flight_id not in self._told and (told.assignment.state != "committed" or now < told.assignment.last_bag):
                withdrawal = belt_message(told.flight, None, None, None, self._coordinator.airport, now)
                self._publisher.withdraw_aidx(flight_id, withdrawal)

    def _tell(self, flight: Flight, entry: Assignment, told: _Told | None, now: datetime) -> _Told:
        if told and _belt(told.assignment) == _belt(entry):
            return _Told(flight, entry, told.message)
        return _Told(flight, entry, belt_message(flight, *_belt(entry), self._coordinator.airport, now))


def _belt(entry: Assignment) -> tuple[str, datetime, datetime]:
    return entry.carousel, entry.first_bag, entry.last_bag
