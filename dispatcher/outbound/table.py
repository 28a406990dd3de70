"""What the outbound planners read of an airport file: the airport's name and zone, and one table each."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Annotated, ClassVar, Self
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, Field, model_validator

from dispatcher.airport.consistency import Inconsistent, KeyPath, Mistake
from dispatcher.airport.model import Code, check_timezone
from dispatcher.airport.section import Name, Section
from dispatcher.limits import MAX_ZONES
from dispatcher.validation import quote

_MOST_MISTAKES = 200


class Site(Section):
    """The keys of an airport file that all jobs share."""

    name: Name
    code: Code
    timezone: Annotated[Name, AfterValidator(check_timezone)]
    terminals: tuple[Name, ...] = Field((), max_length=MAX_ZONES)

    @property
    def tz(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)


class PlannerTable(Section):
    """The base of one planner's table, such as `[sorting]`."""

    key: ClassVar[str]
    """The table's name in the file."""

    def mistakes(self) -> Iterable[Mistake]:
        """Contradictions between values that are each valid. Places start inside the table."""
        return ()

    def warnings(self) -> Iterable[str]:
        """What is valid but looks unintended, for `check`."""
        return ()

    def summary(self) -> str:
        """A few words for `check`, such as `16 sorting stations`."""
        return f"[{self.key}]"

    @model_validator(mode="after")
    def _check_consistency(self) -> Self:
        if mistakes := list(islice(self.mistakes(), _MOST_MISTAKES)):
            raise Inconsistent(mistakes)
        return self


def used_twice(names: Iterable[tuple[KeyPath, str]]) -> Iterator[Mistake]:
    """A mistake at each place whose name an earlier place has."""
    seen = set()
    for place, name in names:
        if name in seen:
            yield Mistake(place, f"{quote(name)} is used twice")
        seen.add(name)
