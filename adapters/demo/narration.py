"""One line on the terminal for each thing that a plan changes."""

from collections.abc import Iterator

from dispatcher.planning import Assignment, Plan


class Narrator:
    def __init__(self) -> None:
        self._known: dict[str, Assignment] = {}

    def lines(self, plan: Plan) -> Iterator[str]:
        before, self._known = self._known, {entry.id: entry for entry in plan.assignments}
        for entry in plan.assignments:
            if change := _change(entry, before.get(entry.id)):
                yield f"{entry.flight:<7} {change}"


def _change(entry: Assignment, before: Assignment | None) -> str | None:
    route = f"belt {entry.carousel} via {entry.infeed}"
    if before and before.carousel != entry.carousel and entry.state != "pinned":
        return f"moved      {route}, from belt {before.carousel}"
    if before and (before.state, before.carousel) == (entry.state, entry.carousel):
        return None
    if entry.state == "committed":
        return f"committed  {route}, on-block, first bag at {entry.first_bag:%H:%M}"
    return f"{entry.state:<9}  {route}, due at {entry.on_block:%H:%M}"
