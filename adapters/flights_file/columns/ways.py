"""What differs between reading arrivals and reading departures."""

import re
from typing import Literal, NamedTuple

from adapters.flights_file.columns.vocabulary import notions_of

Direction = Literal["arrival", "departure"]

_IN_OR_OUT = re.compile(r"\b(in|out|off|dept)\b", re.IGNORECASE)
"""Words that tell a direction in a header, but not in a title."""


class Way(NamedTuple):
    direction: Direction
    opposite: Direction
    """Also our name for the column with the time at the other end of the leg."""
    actual: str
    """Our name for the actual time at the stand."""
    there: str
    here: str
    """Our names for the two ends of a leg."""
    times: tuple[str, ...]
    own_columns: tuple[str, ...]
    """Those that the other way lacks, apart from times."""

    def is_named_in(self, title: str) -> bool:
        return self.direction in notions_of(_IN_OR_OUT.sub("", title[:200])).known

    def names_opposite(self, title: str) -> bool:
        """Whether the title of a sheet, list or table speaks of the other direction only."""
        return self.opposite in notions_of(_IN_OR_OUT.sub("", title[:200])).known and not self.is_named_in(title)


ARRIVALS = Way(
    direction="arrival",
    opposite="departure",
    actual="on_block",
    there="origin",
    here="destination",
    times=(
        "scheduled",
        "estimated",
        "on_block",
        "touchdown",
        "estimated_touchdown",
        "first_bag",
        "last_bag",
        "not_before",
    ),
    own_columns=(
        *("local_bags", "transfer_bags", "local_passengers", "transfer_passengers", "transit_passengers"),
        *("international", "domestic", "carousel", "infeed"),
    ),
)
DEPARTURES = Way(
    direction="departure",
    opposite="arrival",
    actual="off_block",
    there="destination",
    here="origin",
    times=("scheduled", "estimated", "off_block"),
    own_columns=("haul", "aisle", "containers", "counter_passengers"),
)
