"""The daemon's Prometheus metrics. Every label has a fixed set of values, and every series exists from the start."""

import math
import time
from collections.abc import Callable, Collection, Mapping, Sequence
from importlib.metadata import version
from itertools import product
from typing import Literal, TypeVar, get_args

from prometheus_client import (
    CollectorRegistry,
    Counter,
    Gauge,
    Histogram,
    Info,
    ProcessCollector,
    disable_created_metrics,
    generate_latest,
)

from adapters.daemon.faults import Kind, Role
from dispatcher.events import EventType
from dispatcher.learning import Learnt
from dispatcher.planning import PlanCost

EventOutcome = Literal["applied", "ignored", "rejected"]
SearchOutcome = Literal["finished", "failed"]
Labelled = TypeVar("Labelled", Counter, Gauge)

OTHER = "other"
EVENT_TYPES = (*get_args(EventType), OTHER)
COMMAND_TYPES = (
    *("select", "set_weight", "pin", "unpin", "close", "open", "announced", "keep", "finish", "set_border"),
    OTHER,
)
FAULT_KINDS = (*get_args(Kind), OTHER)
FLIGHT_STATES = ("planned", "pinned", "committed", "unassigned")
COST_TERMS = ("total", "load", "wait", "service")
BAGS = ("first", "last")

LATENCY_BUCKETS = (0.025, 0.05, 0.1, 0.25, 0.5, 1, 2, 5, 10, 30, 60)
SEARCH_BUCKETS = (0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 180)


class Metrics:
    """One daemon's metrics, in a registry of their own. Safe to call from any thread."""

    def __init__(self, airport: str, carousels: Sequence[str], monotonic: Callable[[], float] = time.monotonic) -> None:
        self._registry = CollectorRegistry()
        self._monotonic = monotonic
        self._last_event_at = monotonic()
        self._carousels = tuple(carousels)
        disable_created_metrics()  # type: ignore[no-untyped-call]
        ProcessCollector(registry=self._registry)
        about = Info("dispatcher_build", "The airport served and the version running.", registry=self._registry)
        about.info({"airport": airport, "version": version("baggage-dispatcher")})
        self._declare_traffic()
        self._declare_search()
        self._declare_plan()
        self._declare_learning()
        self._declare_health()

    def render(self) -> bytes:
        """The body of `/metrics`, in Prometheus's text format."""
        return generate_latest(self._registry)

    def count_event(self, event_type: str | None, outcome: EventOutcome, count: int = 1) -> None:
        """Only an event that could be read shows that the feed is alive."""
        self._events.labels(_bounded(event_type, EVENT_TYPES), outcome).inc(count)
        if outcome != "rejected":
            self._last_event_at = self._monotonic()

    def count_future_stamp(self, count: int) -> None:
        self._future_stamps.inc(count)

    def count_command(self, command_type: str | None, *, ok: bool) -> None:
        self._commands.labels(_bounded(command_type, COMMAND_TYPES), "accepted" if ok else "refused").inc()

    def observe_event_to_plan(self, seconds: float) -> None:
        self._event_to_plan.observe(seconds)

    def observe_search(self, seconds: float, moves: int, outcome: SearchOutcome = "finished") -> None:
        self._searches.labels(outcome).inc()
        self._search_seconds.observe(seconds)
        self._search_moves.inc(moves)

    def observe_plan(self, cost: PlanCost, *, weight: float, flights: Mapping[str, int], changed: int) -> None:
        """A plan was published. `flights` counts by FLIGHT_STATES; `changed` flights got another carousel."""
        self._plans.inc()
        self._changes.inc(changed)
        self._weight.set(weight)
        self._wait.set(cost.mean_wait_minutes * 60)
        self._to_bags.set(cost.mean_minutes_to_bags * 60)
        self._overloaded.set(cost.overloaded_belt_minutes * 60)
        self._targets.labels("within").set(cost.flights_within_targets)
        self._targets.labels("missed").set(cost.flights_with_targets - cost.flights_within_targets)
        for term in COST_TERMS:
            self._cost.labels(term).set(getattr(cost, term) or 0)
        self._violations.labels("display_excess").set(cost.display_excess * 60)
        self._violations.labels("late_infeed").set(cost.late_minutes * 60)
        for state in FLIGHT_STATES:
            self._flights.labels(state).set(flights.get(state, 0))

    def set_fill(self, ahead: Mapping[str, Sequence[float]]) -> None:
        """Each carousel's predicted utilization by minute, from this minute on. One that is left out is empty."""
        for carousel in self._carousels:
            minutes = list(ahead.get(carousel, ())) or [0.0]
            self._fill.labels(carousel).set(minutes[0])
            self._peak_fill.labels(carousel).set(max(minutes))

    def set_bags(self, *, deferred: int, late: Mapping[str, int]) -> None:
        """How many flights are told to wait, and by BAGS, how many have that bag's time overdue."""
        self._deferred.set(deferred)
        for bag in BAGS:
            self._late.labels(bag).set(late.get(bag, 0))

    def set_learnt(self, learnt: Learnt | None) -> None:
        """What is not known is NaN."""
        for name, (gauge, unit) in self._learnt.items():
            value = getattr(learnt, name, None)
            gauge.labels("in_use").set(value.value * unit if value else math.nan)
            gauge.labels("airport_file").set(value.in_file * unit if value else math.nan)
        for bag in BAGS:
            error = getattr(learnt, f"{bag}_bag_error_minutes", None)
            self._prediction_error.labels(bag).set(math.nan if error is None else error * 60)

    def set_health(self, *, ready: bool, broker_connected: bool, faults: Collection[str]) -> None:
        self._ready.set(ready)
        self._broker.set(broker_connected)
        active = {_bounded(kind, FAULT_KINDS) for kind in faults}
        for kind in FAULT_KINDS:
            self._faults.labels(kind).set(kind in active)

    def set_role(self, role: Role, *, standbys: int) -> None:
        self._standbys.set(standbys)
        for each in get_args(Role):
            self._role.labels(each).set(each == role)

    def count_takeover(self) -> None:
        """The feed's age starts anew, since a standby hears no events."""
        self._takeovers.inc()
        self._last_event_at = self._monotonic()

    def forget_plan(self) -> None:
        """Another daemon leads, so our last plan must raise no alert."""
        service = self._to_bags, self._overloaded, self._targets, self._deferred, self._late
        for gauge in self._weight, self._wait, self._cost, self._violations, self._flights, *service:
            for sample in next(iter(gauge.collect())).samples:
                (gauge.labels(**sample.labels) if sample.labels else gauge).set(0)
        self.set_fill({})
        self.set_learnt(None)

    def set_storage(self, *, journal_bytes: int, free_bytes: float) -> None:
        self._journal_bytes.set(journal_bytes)
        self._free_bytes.set(free_bytes)

    def _declare_traffic(self) -> None:
        self._events = self._counter("events", "Events received.", type=EVENT_TYPES, outcome=get_args(EventOutcome))
        self._commands = self._counter(
            "commands", "Commands received.", type=COMMAND_TYPES, outcome=("accepted", "refused")
        )
        self._future_stamps = self._counter("events_stamped_ahead", "Events whose sent_at lay in the future.")
        feed_age = self._gauge("feed_age_seconds", "Time since the last readable event, or since start-up.")
        feed_age.set_function(lambda: self._monotonic() - self._last_event_at)
        self._event_to_plan = self._histogram(
            "event_to_plan_seconds", "Time from receiving an event to the first plan that knows it.", LATENCY_BUCKETS
        )

    def _declare_search(self) -> None:
        self._searches = self._counter("searches", "Searches that have ended.", outcome=get_args(SearchOutcome))
        self._search_seconds = self._histogram("search_duration_seconds", "How long a search ran.", SEARCH_BUCKETS)
        self._search_moves = self._counter("search_moves", "Moves that searches have tried.")

    def _declare_plan(self) -> None:
        self._plans = self._counter("plans_published", "Plans published.")
        self._changes = self._counter("assignment_changes", "Published flights that were given another carousel.")
        self._weight = self._gauge("plan_weight_ratio", "The weight of belts against passengers.")
        self._cost = self._gauge("plan_cost", "The plan's cost terms.", term=COST_TERMS)
        self._wait = self._gauge("plan_mean_wait_seconds", "The predicted mean wait of a passenger.")
        self._to_bags = self._gauge("plan_mean_time_to_bags_seconds", "Predicted, from on-block until bags in hand.")
        self._overloaded = self._gauge("plan_overloaded_seconds", "Predicted time over 80% full, summed over belts.")
        self._targets = self._gauge("plan_target_flights", "Flights that have a target.", outcome=("within", "missed"))
        self._deferred = self._gauge("deferred_flights", "Flights in the window whose tug is yet to wait.")
        self._late = self._gauge("late_bag_flights", "Flights whose first or last bag is overdue.", bag=BAGS)
        self._violations = self._gauge(
            "plan_violation_seconds", "Time past the plan's limits.", kind=("display_excess", "late_infeed")
        )
        self._flights = self._gauge("flights", "Flights in the window.", state=FLIGHT_STATES)
        self._fill = self._gauge("carousel_fill_ratio", "Predicted fill now.", carousel=self._carousels)
        self._peak_fill = self._gauge("carousel_peak_fill_ratio", "Highest fill ahead.", carousel=self._carousels)

    def _declare_learning(self) -> None:
        def gauge(name: str, meaning: str) -> Gauge:
            return self._gauge(f"learnt_{name}", meaning, source=("in_use", "airport_file"))

        self._learnt = {
            "unload_minutes": (gauge("unload_seconds", "The time to unload an aircraft."), 60.0),
            "bags_per_minute": (gauge("feeding_bags_per_second", "The rate of an infeed."), 1 / 60),
            "late_minutes": (gauge("lateness_seconds", "How late flights are against their ETAs."), 60.0),
            "border_minutes": (gauge("border_seconds", "The wait at passport control."), 60.0),
        }
        self._prediction_error = self._gauge(
            "prediction_error_seconds", "The mean absolute error of the bag times planned at on-block.", bag=BAGS
        )
        self.set_learnt(None)

    def _declare_health(self) -> None:
        self._ready = self._gauge("ready", "1 while /readyz answers 200.")
        self._broker = self._gauge("broker_connected", "1 while connected to the MQTT broker.")
        self._faults = self._gauge("fault", "1 while the daemon reports this kind of fault.", kind=FAULT_KINDS)
        self._journal_bytes = self._gauge("journal_size_bytes", "Size of the database.")
        self._free_bytes = self._gauge("state_free_bytes", "Free space on the state folder's disk.")
        self._free_bytes.set(math.inf)
        self._role = self._gauge("role", "1 for what this daemon is.", role=get_args(Role))
        self._standbys = self._gauge("standbys", "Daemons that could take over from this leader.")
        self._takeovers = self._counter("takeovers", "Times that this daemon has taken the lead.")

    def _counter(self, name: str, meaning: str, **labels: Sequence[str]) -> Counter:
        return _with_series(Counter(f"dispatcher_{name}", meaning, list(labels), registry=self._registry), labels)

    def _gauge(self, name: str, meaning: str, **labels: Sequence[str]) -> Gauge:
        return _with_series(Gauge(f"dispatcher_{name}", meaning, list(labels), registry=self._registry), labels)

    def _histogram(self, name: str, meaning: str, buckets: Sequence[float]) -> Histogram:
        return Histogram(f"dispatcher_{name}", meaning, buckets=buckets, registry=self._registry)


def _bounded(value: str | None, known: Collection[str]) -> str:
    return value if value is not None and value in known else OTHER


def _with_series(metric: Labelled, labels: Mapping[str, Sequence[str]]) -> Labelled:
    if labels:
        for values in product(*labels.values()):
            metric.labels(*values)
    return metric
