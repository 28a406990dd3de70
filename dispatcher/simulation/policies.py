"""The rules of thumb that the dispatcher is measured against.

Each decides at on-block, knows the true bag counts, keeps to the airport's hard rules, and passes over a carousel whose
display is full while another has room.
"""

from collections.abc import Mapping

from dispatcher.simulation.draws import Arrival
from dispatcher.simulation.hall import CarouselState, Hall, Policy, Route


def least_loaded(arrival: Arrival, hall: Hall) -> Route:
    """The carousel with the fewest bags that are assigned to it and not yet collected."""
    carousel = min(_candidates(arrival, hall), key=lambda carousel: carousel.bags_outstanding(arrival.on_block))
    return direct_route(arrival, hall, carousel.id)


def first_free(arrival: Arrival, hall: Hall) -> Route:
    """The carousel that has been idle longest; if none is, the one that has gone longest without a new flight."""

    def idle_order(carousel: CarouselState) -> tuple[bool, float]:
        claims = carousel.open_claims(arrival.on_block)
        return bool(claims), claims[-1].arrival.on_block if claims else carousel.last_collection()

    return direct_route(arrival, hall, min(_candidates(arrival, hall), key=idle_order).id)


def closest(arrival: Arrival, hall: Hall) -> Route:
    """The carousel with the shortest walk; among equals, the least loaded."""

    def distance(carousel: CarouselState) -> tuple[int, int]:
        return arrival.zone.walk_minutes[carousel.id], carousel.bags_outstanding(arrival.on_block)

    return direct_route(arrival, hall, min(_candidates(arrival, hall), key=distance).id)


def recorded(arrival: Arrival, hall: Hall) -> Route:
    """The carousel that the airport used; where the file does not say, the least loaded."""
    carousel = arrival.flight.recorded_carousel
    if carousel is None or carousel not in hall.carousels:
        return least_loaded(arrival, hall)
    return direct_route(arrival, hall, carousel)


def following(routes: Mapping[str, Route]) -> Policy:
    """Routes decided elsewhere, by flight id. A flight that has none takes the least loaded carousel."""
    return lambda arrival, hall: routes.get(arrival.flight.id) or least_loaded(arrival, hall)


def direct_route(arrival: Arrival, hall: Hall, carousel: str) -> Route:
    """Through the carousel's direct infeed, or through its quickest remote one if it has none."""
    drive = arrival.zone.drive_minutes
    infeed = min(
        (infeed for infeed in hall.airport.infeeds if carousel in infeed.transfer_minutes),
        key=lambda infeed: (infeed.kind != "direct", drive[infeed.id] + infeed.transfer_minutes[carousel]),
    )
    return Route(infeed.id, carousel)


def _candidates(arrival: Arrival, hall: Hall) -> list[CarouselState]:
    rulings = zip(hall.carousels.values(), hall.airport.rulings(arrival.flight), strict=True)
    allowed = [carousel for carousel, ruling in rulings if ruling.forbidden_by is None]
    return [each for each in allowed if len(each.open_claims(arrival.on_block)) < each.display] or allowed
