"""The report's last section: the method behind its figures."""

from collections.abc import Iterator

from adapters.report import wording
from adapters.report.charts import named
from adapters.report.markup import Content, tag
from dispatcher.replay import Comparison

POLICIES = {
    "dispatcher": "Plans ahead from the feed, and chooses infeed and belt together.",
    "one-at-a-time": "At on-block, the cheapest route by the dispatcher’s own objective, given the landed flights.",
    "least-loaded": "At on-block, the belt with the fewest bags assigned and not yet collected, fed directly.",
    "first-free": "At on-block, the belt that has been idle longest, fed directly.",
    "closest": "At on-block, the belt with the shortest walk that has room on its display, fed directly.",
    "recorded": "The belt that the airport used, fed directly.",
    "recorded-best-infeeds": "The belt that the airport used, with infeeds chosen by our search knowing the whole day.",
}


def method(comparison: Comparison) -> Iterator[Content]:
    setup = comparison.setup
    yield tag("h2", "How this was worked out")
    yield tag("dl", ((tag("dt", named(name)), tag("dd", POLICIES[name])) for name in comparison.policies))
    yield tag(
        "p",
        tag("strong", "From the files: "),
        "flights, on-block times, stands, bag counts and recorded belts, and the airport’s layout and durations. ",
        tag("strong", "Modelled: "),
        "the feed and everything after on-block. The figures are simulated, not measured in the hall.",
    )
    yield tag(
        "p",
        "The dispatcher is the one that runs live. It received only an invented feed: estimates that close in on the "
        f"real on-block time, and bag counts that are off by {setup.bag_error:.0%} (standard deviation). "
        f"It planned anew every {setup.replan_minutes} min, with {wording.counted(setup.iterations, 'iteration')} "
        "of the search. The rules knew the true bag counts.",
    )
    if setup.actual:
        yield tag(
            "p",
            "The hall ran on other durations than the dispatcher was given. It reported each first and last bag, and "
            "the border’s wait every five minutes, as they happened. One-at-a-time heard the same.",
        )
    vary = "vary at random, with the same draws for every policy" if setup.randomness else "were held at their means"
    yield tag(
        "p",
        f"Unloading, driving, loading, disembarking, walking and pick-up times {vary}. A full belt stops its direct "
        f"infeed, or holds bags in the conveyor system. Each day was simulated {wording.counted(setup.seeds, 'time')} "
        f"from seed {setup.seed}, with one feed; the intervals cover these random times, not other days or feeds.",
    )
    yield tag(
        "p",
        "The simulator and the bands follow Frey’s thesis on airport baggage handling (2014), appendix A.6 and table "
        "4.11. LMAP and UMAP follow Ascó, Journal of Optimization (2016).",
        class_="note",
    )
