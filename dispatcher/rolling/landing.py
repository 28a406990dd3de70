"""A flight on its stand: whether its bags are late, and until when it keeps its carousel. Times are minutes."""

from dataclasses import replace
from typing import NamedTuple

from dispatcher.minutes import DAY_MINUTES
from dispatcher.planning.airport_arrays import AirportArrays
from dispatcher.planning.progress import with_bags
from dispatcher.planning.window_flight import BAGS, Bag, BagTime, Fed, Late, Publication, Stay, WindowFlight
from dispatcher.rolling.bag_times import FeedHabits
from dispatcher.rolling.outlook import Outlook
from dispatcher.rolling.record import FlightRecord
from dispatcher.rolling.timing import Timing


class Landing(NamedTuple):
    """It only reads the record."""

    record: FlightRecord
    outlook: Outlook
    timing: Timing
    habits: FeedHabits

    @property
    def publication(self) -> Publication | None:
        """The last plan's word, if that plan knew the flight on its stand with the facts that hold now."""
        last = self.record.published
        return last if last and last.rests_on(self.outlook.due, self.outlook.premises) else None

    def late(self, now: int) -> Late | None:
        """The bag time that is overdue, if the feed usually sends it."""
        if self.record.late:
            return self.record.late if now >= self.record.late.due else None
        for bag in self._awaited():
            last = None if self.record.waiting else self.publication
            if last and (due := getattr(last, bag)) is not None and now >= due + self.timing.late_minutes:
                return Late(bag, due, last.end + self.timing.give_up_minutes)
        return None

    def stay(self, late: Late | None = None) -> Stay:
        record, timing = self.record, self.timing
        kept = record.kept_until or 0
        if last := self.outlook.heard("last_bag"):
            return Stay(0, max(kept, last + timing.linger_minutes))
        until = max(kept, record.held_until or 0)
        if late:
            return Stay(None, max(until, late.given_up_at))
        return Stay(max(timing.margin_minutes, timing.give_up_minutes if self._awaited() else 0), until)

    def leaves_at(self, now: int) -> int | None:
        """When it comes off its carousel. None until a plan has shown it as it now is."""
        stay, outlook = self.stay(self.late(now)), self.outlook
        if not self.record.waiting:
            return stay.end(last.end) if (last := self.publication) else None
        if outlook.heard("last_bag"):
            return stay.until
        # A closed carousel opens again, but one that the rules forbid does not.
        return max(stay.until, outlook.due + (DAY_MINUTES if outlook.profile.allowed else self.timing.drop_minutes))

    def has_more_to_come(self, earlier: Outlook, now: int) -> bool:
        """Whether a flight that finished on the `earlier` facts would still be on its carousel on the present ones."""
        record, outlook, last = self.record, self.outlook, self.outlook.heard("last_bag")
        ready = outlook.due + (outlook.unloading_minutes if outlook.due > earlier.due else 0)
        since = max(outlook.first_bag.minute if outlook.first_bag else ready, last or 0)
        if record.dismissed and since <= (record.finished_at or 0) and outlook.profile.bags <= earlier.profile.bags:
            return False
        if last is not None:
            return last != earlier.heard("last_bag") and now < last + self.timing.linger_minutes
        shift, was_heard = outlook.end - earlier.end, earlier.heard("last_bag") is not None
        end = max(outlook.end, record.published.end + shift if record.published else 0)
        return (shift > 0 or was_heard) and now < self.stay().end(end)

    def in_window(self, entry: WindowFlight, arrays: AirportArrays, now: int) -> WindowFlight:
        """A late bag is planned as coming in the next minute. After a move, only the remaining bags are planned."""
        late, profile, start = self.late(now), entry.profile, entry.earliest_start
        first, last = (time and time.as_of(now) for time in (entry.first_bag, entry.last_bag))
        if late and late.missing == "first_bag":
            first, last = BagTime(now + 1, "late"), last if last and last.minute > now else None
        elif late:
            last = BagTime(now + 1, "late")
        if start and (fed := self._fed_before(start, first)):
            entry, profile, first = replace(entry, fed=fed), with_bags(profile, profile.bags - fed.bags, arrays), None
        start = max(start or 0, now) if entry.waiting else start
        stay = self.stay(late)
        return replace(
            entry, profile=profile, first_bag=first, last_bag=last, late=late, earliest_start=start, stay=stay
        )

    def _awaited(self) -> list[Bag]:
        """The bag times that the feed usually sends, and has not sent of this flight."""
        if not self.habits.heard or self.outlook.heard("last_bag"):
            return []
        has_begun = self.outlook.heard("first_bag") or self.record.fed
        return [bag for bag in BAGS[bool(has_begun) :] if self.habits.is_usual(bag)]

    def _fed_before(self, move: int, first: BagTime | None) -> Fed | None:
        """The bags that came before the flight was moved, as far as the facts that hold now allow."""
        fed = self.record.fed
        if first and first.minute >= move:
            return None
        if first and first.basis == "actual":
            fed = Fed(first.minute, fed.trips if fed else ((first.minute, 1),))
        return fed if fed and self.outlook.due <= fed.first_bag and fed.bags < self.outlook.profile.bags else None
