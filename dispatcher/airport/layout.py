"""Carousels, infeeds and zones of stands."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from dispatcher.airport.section import Minutes, Name, Section
from dispatcher.airport.stands import check_stands
from dispatcher.limits import MAX_STANDS
from dispatcher.validation import NUMERIC, WORD


class Carousel(Section):
    """A reclaim carousel: the conveyor loop where passengers collect their bags."""

    id: Name
    hall: Name | None = None
    capacity: Annotated[int, Field(ge=1, le=10_000), NUMERIC] = Field(description="Bags that fit on the carousel.")
    display: Annotated[int, Field(ge=1, le=1_000), NUMERIC] = Field(description="Flights that its screen can show.")


class Infeed(Section):
    """A place where a tug's bags are put on a conveyor."""

    id: Name
    kind: Annotated[Literal["direct", "remote"], WORD] = Field(description="A direct infeed feeds one carousel only.")
    transfer_minutes: dict[Name, Minutes] = Field(min_length=1, description="To each carousel that it reaches.")


class Zone(Section):
    """Stands that lie about equally far from everything."""

    id: Name
    stands: tuple[Annotated[Name, AfterValidator(check_stands)], ...] = Field(
        (), max_length=MAX_STANDS, description="Names (N5), ranges (N1-N12) or patterns (N*, 2?L)."
    )
    drive_minutes: dict[Name, Minutes] = Field(description="The tug's time to every infeed.")
    walk_minutes: dict[Name, Minutes] = Field(description="The passengers' time to every carousel.")
