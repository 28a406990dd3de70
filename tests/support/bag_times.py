"""Invented days with the bag times that the simulated hall gives them."""

from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

from dispatcher.simulation import draw_arrivals, simulate
from dispatcher.simulation.policies import least_loaded
from dispatcher.traffic import generate_day
from tests.support.airports import example_airport

HUB, TERMINAL = example_airport("hub"), example_airport("terminal")


def with_handling(airport, **values):
    return airport.model_copy(update={"handling": airport.handling.model_copy(update=values)})


def handled(hall, seed=0, policy=least_loaded):
    """A day's flights with their bag times and carousels, in order of on-block, each with its route."""
    day = generate_day(hall, date(2030, 1, 15) + timedelta(days=seed), seed=seed)
    landed = [replace(each, on_block=each.arrival) for each in day if each.status == "expected"]
    claims = simulate(draw_arrivals(landed, hall, seed), hall, policy).claims
    return [
        (
            replace(
                claim.arrival.flight,
                first_bag=datetime.fromtimestamp(claim.delivered[0], UTC),
                last_bag=datetime.fromtimestamp(claim.delivered[-1], UTC),
                recorded_carousel=claim.route.carousel,
            ),
            claim.route,
        )
        for claim in sorted(claims, key=lambda claim: claim.arrival.on_block)
    ]
