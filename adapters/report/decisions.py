"""What each policy did with each flight, as a table."""

from datetime import datetime

from adapters.spreadsheet import csv_text
from dispatcher.replay import Comparison

_HEADER = "policy", "id", "infeed", "carousel", "not_before"


def decisions_csv(comparison: Comparison) -> str:
    zone = comparison.airport.tz
    rows = (
        (policy, id_, infeed, carousel, None if not_before is None else datetime.fromtimestamp(not_before, zone))
        for policy, decisions in comparison.decisions.items()
        for id_, infeed, carousel, not_before in decisions
    )
    return csv_text([_HEADER, *rows])
