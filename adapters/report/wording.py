"""Phrases that the table and the page share."""

from dispatcher.replay import Comparison, Headroom, Outcome

RECORDED_CAVEAT = (
    "The airport chose its belts knowing the true loads and stands, and under limits that this model lacks. "
    "Where bag counts, stands or durations are modelled, a comparison with “recorded” flatters the dispatcher."
)


def period(comparison: Comparison) -> str:
    first, last = min(day.date for day in comparison.days), max(day.date for day in comparison.days)
    dates = dict.fromkeys(f"{each.day} {each:%B %Y}" for each in (first, last))
    return " to ".join(dates)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def flights(comparison: Comparison) -> str:
    return counted(sum(len(day.handled) for day in comparison.days), "flight")


def conditions(comparison: Comparison) -> list[str]:
    """In what this replay differs from the days as they were."""
    traffic, setup = comparison.days[0].traffic, comparison.setup
    applies = {
        f"{traffic:g} times the traffic": traffic != 1,
        "ETAs as late as Haneda’s": setup.etas == "haneda",
        "a hall with its own durations, which reports bag times and border waits": setup.actual is not None,
    }
    return [words for words, holds in applies.items() if holds]


def verdict(ours: Outcome, theirs: Outcome) -> str:
    gain = round(theirs.figures.mean_minutes_to_bags - ours.figures.mean_minutes_to_bags, 1)
    bags = f"{abs(gain)} min {'sooner' if gain > 0 else 'later'}" if gain else "just as soon"
    overloads = ours.figures.overloaded_belt_minutes, theirs.figures.overloaded_belt_minutes
    belts = f"are overloaded for {difference(*overloads, 'less', 'more')} time" if any(overloads) else "never overload"
    return f"passengers have their bags {bags}, and belts {belts}"


def extra_traffic(headroom: Headroom) -> str:
    return f"{'' if headroom.limited_by else 'at least '}{headroom.extra_traffic:.0%}"


def room_for_growth(headroom: Headroom) -> str:
    figure = "time to bags" if headroom.limited_by == "mean_minutes_to_bags" else "overload"
    if round(headroom.extra_traffic, 2) == 0:
        return f"The dispatcher makes no room for more traffic: its {figure} is no better than least-loaded’s."
    limit = f" Its {figure} is the first to get there." if headroom.limited_by else ""
    return (
        f"With the dispatcher, the hall takes {extra_traffic(headroom)} more flights before its service falls to that "
        f"of least-loaded without them.{limit}"
    )


def difference(ours: float, theirs: float, less: str, more: str) -> str:
    if theirs == 0:
        return more if ours else "the same"
    percent = round(100 * (ours / theirs - 1))
    return f"{abs(percent)}% {less if percent < 0 else more}" if percent else "the same"
