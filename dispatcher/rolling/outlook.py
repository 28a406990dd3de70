"""What a flight's facts mean for its handling, before any plan. Times are minutes."""

from typing import NamedTuple

from dispatcher.flights import Flight
from dispatcher.minutes import to_minute
from dispatcher.planning.airport_arrays import AirportArrays, Profile
from dispatcher.planning.window_flight import Bag, BagTime, Premises
from dispatcher.rolling.bag_times import bag_times

UNHEARD_LANDING_MINUTES = 60
"""Without an on-block, the estimate stands for it if it lies within so long before the first word of a bag."""


class Outlook(NamedTuple):
    profile: Profile
    due: int
    landed: bool
    first_bag: BagTime | None
    last_bag: BagTime | None
    premises: Premises
    unloading_minutes: int
    """From on-block until the first trip is at the farthest infeed."""

    def heard(self, bag: Bag) -> int | None:
        """The actual time."""
        time = self.first_bag if bag == "first_bag" else self.last_bag
        return time.minute if time and time.basis == "actual" else None

    @property
    def end(self) -> int:
        """Roughly when its last bag and passenger will have come, if no trip has to queue."""
        start = self.first_bag.minute - self.unloading_minutes if self.first_bag else self.due
        return self.last_bag.minute if self.last_bag else start + self.profile.carousel_minutes


def outlook_of(flight: Flight, arrays: AirportArrays, earlier: Outlook | None = None) -> Outlook:
    profile, due = arrays.profile(flight, earlier.profile if earlier else None), to_minute(flight.arrival)
    unloading = int(max(arrays.ready[profile.zone].tolist())) + profile.extra_unload_minutes
    if flight.on_block is None and (bag := flight.first_bag or flight.last_bag):
        likely = to_minute(bag) - (unloading if flight.first_bag else profile.infeed_minutes)
        due = due if likely - UNHEARD_LANDING_MINUTES <= due <= to_minute(bag) else likely
    first, last = bag_times(flight, due)
    premises = Premises(flight.stand, first, profile.bags, last)
    return Outlook(profile, due, flight.landed, first, last, premises, unloading)
