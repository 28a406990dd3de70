"""The time to bags that no policy can beat: every flight alone in the airport, on its quickest route."""

from collections.abc import Iterable

import numpy as np

from dispatcher.airport import Airport
from dispatcher.simulation.draws import Arrival, Floats


def floor_minutes_to_bags(arrivals: Iterable[Arrival], airport: Airport) -> float:
    """The mean over all passengers. No carousel fills up, and the airport's hard rules hold."""
    seconds, passengers = np.sum([(_least_seconds(each, airport), len(each.disembarked)) for each in arrivals], axis=0)
    return float(seconds / passengers) / 60


def _least_seconds(arrival: Arrival, airport: Airport) -> float:
    """Summed over the flight's passengers."""
    rulings = zip(airport.carousel_ids, airport.rulings(arrival.flight), strict=True)
    present = {name: arrival.passengers_arrive(name) for name, ruling in rulings if ruling.forbidden_by is None}
    last_bag = np.zeros(len(arrival.disembarked), dtype=np.int64)
    np.maximum.at(last_bag, arrival.owner, np.arange(arrival.bags))
    loading = np.array(arrival.loading)
    without_drives = arrival.on_block + arrival.unloading + (np.cumsum(loading) - loading)[last_bag]
    totals = []
    for infeed in airport.infeeds:
        fed = without_drives + _drives(arrival, infeed.id)[last_bag // arrival.handling.bags_per_trip]
        totals += [
            float((np.maximum(present[name], fed + 60 * minutes) - arrival.on_block).sum())
            for name, minutes in infeed.transfer_minutes.items()
            if name in present
        ]
    return min(totals)


def _drives(arrival: Arrival, infeed: str) -> Floats:
    """[trip]: the seconds that the tug has driven when it starts to unload."""
    return np.cumsum([arrival.drive(infeed, trip) for trip in range(len(arrival.tug_pace))])
