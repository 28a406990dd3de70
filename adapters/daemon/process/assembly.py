"""What lasts as long as the process: its clock, its health, its metrics and its search."""

import asyncio

from adapters.daemon.clocks import Clock
from adapters.daemon.coordinator import Coordinator
from adapters.daemon.faults import Faults, Role
from adapters.daemon.notifier import Notifier
from adapters.daemon.process.term import Term
from adapters.daemon.searching.searches import Searches
from adapters.metrics import Metrics
from adapters.mqtt.endpoint import Endpoint
from adapters.mqtt.link import first_error
from adapters.settings import Settings
from dispatcher.airport import Airport
from dispatcher.errors import InputError


class Daemon:
    """A daemon on a state folder, which is given its one term before it runs."""

    def __init__(self, airport: Airport, settings: Settings, clock: Clock, faults: Faults) -> None:
        self.airport = airport
        self.settings = settings
        self.clock = clock
        self.faults = faults
        self.role: Role = "single"
        self.standbys = 0
        """How many daemons could take over from this one."""
        self.term: Term | None = None
        """A standby has none, or an ended one whose plan stands while no other daemon leads."""
        self.client_id = settings.broker.client_id or f"dispatcher-{airport.code}"
        self.changes = Notifier()
        """Notified when the plan, the alternatives or the health have changed."""
        self.metrics = Metrics(airport.code, airport.carousel_ids)
        self.searches = Searches(settings.search, faults, self.metrics, on_end=self._wake_planner)
        faults.on_change = self.changes.notify

    @property
    def coordinator(self) -> Coordinator:
        assert self.term, "a standby has no coordinator"
        return self.term.coordinator

    @property
    def connected(self) -> bool:
        return bool(self.term and self.term.link.connected)

    async def run(self, broker: Endpoint) -> None:
        """Runs until cancelled."""
        try:
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(self._prepare_searches())
                tasks.create_task(self._work(broker))
        except* InputError as errors:
            raise first_error(errors) from None

    def problems(self) -> list[str]:
        """Why the daemon is not ready: it cannot receive events, store them, search, or publish."""
        faults = self.faults.active()
        problems = [faults[kind] for kind in ("standby", "storage", "broker", "clash", "publishing") if kind in faults]
        if not (self.term and self.term.link.proven) and not faults.keys() & {"standby", "broker", "clash"}:
            problems.append("Connecting to the broker.")
        if not self.searches.prepared:
            problems.append(faults.get("compiling", "Loading the search."))
        return problems

    async def _work(self, broker: Endpoint) -> None:
        assert self.term
        await self.term.run(broker)

    async def _prepare_searches(self) -> None:
        await self.searches.prepare()
        self.changes.notify()

    def _wake_planner(self) -> None:
        if self.term:
            self.term.coordinator.wakeup.notify()
