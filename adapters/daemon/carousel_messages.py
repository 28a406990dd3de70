"""Each flight's carousel as an AIDX message, for the airport's displays."""

from datetime import datetime
from typing import NamedTuple

from adapters.daemon.coordinator import Coordinator
from adapters.daemon.publisher import Publisher
from adapters.messages import carousel_message
from dispatcher.flights import Flight
from dispatcher.planning import Assignment, Plan


class _Sent(NamedTuple):
    flight: Flight
    assignment: Assignment
    message: bytes


class CarouselMessages:
    def __init__(self, coordinator: Coordinator, publisher: Publisher) -> None:
        self._coordinator = coordinator
        self._publisher = publisher
        self._sent: dict[str, _Sent] = {}

    def publish(self, plan: Plan) -> None:
        before, now = self._sent, self._coordinator.clock.now()
        self._sent = {
            entry.id: self._message_for(flight, entry, before.get(entry.id), now)
            for entry in plan.assignments
            if (flight := self._coordinator.flight(entry.id))
        }
        self._publisher.aidx({flight_id: sent.message for flight_id, sent in self._sent.items()})
        for flight_id, sent in before.items():
            # A finished flight's last message has its closing time. Any other that leaves the plan is withdrawn.
            if flight_id not in self._sent and (sent.assignment.state != "committed" or now < sent.assignment.last_bag):
                withdrawal = carousel_message(sent.flight, None, None, None, self._coordinator.airport, now)
                self._publisher.withdraw_aidx(flight_id, withdrawal)

    def _message_for(self, flight: Flight, entry: Assignment, sent: _Sent | None, now: datetime) -> _Sent:
        if (
            sent
            and _displayed(sent.assignment) == _displayed(entry)
            and sent.flight.do_not_display == flight.do_not_display
        ):
            return _Sent(flight, entry, sent.message)
        return _Sent(flight, entry, carousel_message(flight, *_displayed(entry), self._coordinator.airport, now))


def _displayed(entry: Assignment) -> tuple[str, datetime, datetime]:
    return entry.carousel, entry.first_bag, entry.last_bag
