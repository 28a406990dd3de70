"""Which flights may use which carousels, and which targets hold for them."""

from collections.abc import Sequence
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from dispatcher.airport.groups import Group
from dispatcher.airport.layout import Carousel
from dispatcher.airport.section import Cost, Minutes, Name
from dispatcher.validation import WORD


class Ruling(NamedTuple):
    """What the rules say about one flight on one carousel."""

    forbidden_by: str | None = None
    cost: float = 0.0


class Rule(Group):
    """Sends the flights that meet all of its conditions to some carousels, keeps them off those, or sets targets."""

    name: Name = Field(description="Shown to the dispatcher as the reason.")
    use: Annotated[Literal["only", "never"], WORD] = Field("only", description="What holds for the carousels named.")
    carousels: tuple[Name, ...] = ()
    halls: tuple[Name, ...] = ()
    cost: Cost | None = Field(None, description="The price of breaking the rule. Without it, it is never broken.")
    first_bag_target_minutes: Minutes | None = Field(None, description="In place of the one in `[handling]`.")
    last_bag_target_minutes: Minutes | None = Field(None, description="In place of the one in `[handling]`.")

    def admits(self, carousel: Carousel) -> bool:
        """A rule that names no carousels only sets targets, and admits all."""
        if not self.carousels and not self.halls:
            return True
        listed = carousel.id in self.carousels or carousel.hall in self.halls
        return listed == (self.use == "only")


def rule_on(carousel: Carousel, rules: Sequence[Rule]) -> Ruling:
    """The ruling for a flight to which all of `rules` apply."""
    broken = [rule for rule in rules if not rule.admits(carousel)]
    forbidden_by = next((rule.name for rule in broken if rule.cost is None), None)
    return Ruling(forbidden_by, float(sum(rule.cost or 0 for rule in broken)))
