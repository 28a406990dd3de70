"""The airport on which the simulated hall runs, when that is not the one that the dispatcher was given."""

from dispatcher.airport import Airport
from dispatcher.errors import InputError

_PROMISES = "max_defer_minutes", "first_bag_target_minutes", "last_bag_target_minutes"


def with_durations_of(actual: Airport, given: Airport) -> Airport:
    """The given airport's rules, targets and bag counts, in a hall with the other's durations and capacities."""
    if difference := sorted(_layout(actual) ^ _layout(given)):
        side = "lacks" if difference[0] in _layout(given) else "adds"
        raise InputError(f"must have the belts, infeeds and zones of --airport, but it {side} {difference[0]}")
    handling = actual.handling.model_dump() | given.handling.model_dump(include=set(_PROMISES))
    kept = given.model_dump(include={"name", "code", "timezone", "terminals", "rules", "bag_estimates"})
    return Airport.model_validate(actual.model_dump() | kept | {"handling": handling})


def _layout(airport: Airport) -> set[str]:
    return {
        *(f"belt {name}" for name in airport.carousel_ids),
        *(f"infeed {each.id} to belt {name}" for each in airport.infeeds for name in each.transfer_minutes),
        *(f"zone {zone.id}" for zone in airport.zones),
    }
