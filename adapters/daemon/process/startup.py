"""Opens all that a daemon needs, in an order that lets a mistake end the start before anything is published."""

from collections.abc import AsyncIterator, Callable
from contextlib import AsyncExitStack, asynccontextmanager, closing
from pathlib import Path
from typing import NamedTuple

import structlog

from adapters.airport_file import read_airport
from adapters.daemon.clocks import Clock, FeedClock, WallClock
from adapters.daemon.faults import Faults
from adapters.daemon.process.assembly import Daemon
from adapters.daemon.process.service import DaemonService
from adapters.daemon.process.term import Term
from adapters.daemon.storage import FolderStorage
from adapters.journal.lock import locked
from adapters.logs import configure_logs
from adapters.mqtt.embedded import embedded_broker
from adapters.mqtt.endpoint import Endpoint
from adapters.mqtt.link import Lead
from adapters.settings import Settings
from adapters.web.access import Access
from adapters.web.server import serve
from dispatcher.airport import Airport
from dispatcher.errors import InputError

log = structlog.get_logger()


class Opened(NamedTuple):
    daemon: Daemon
    broker: Endpoint
    console: str


async def run_daemon(settings: Settings) -> None:
    airport = read_airport(settings.airport_file())
    password = Endpoint.from_settings(settings.broker).password if settings.broker.url else None
    database = settings.database()
    configure_logs(settings.log, secrets=[*settings.http.secrets(), password, *(database.secrets if database else ())])
    async with open_daemon(
        airport, settings, WallClock if settings.clock == "wall" else lambda _: FeedClock()
    ) as opened:
        print(f"Broker: {opened.broker}\nConsole: {opened.console}\nScreens: {opened.console}screens/", flush=True)
        await opened.daemon.run(opened.broker)


@asynccontextmanager
async def open_daemon(airport: Airport, settings: Settings, clock: Callable[[Faults], Clock]) -> AsyncIterator[Opened]:
    access = Access(settings.http.host, *settings.http.secrets())
    broker = Endpoint.from_settings(settings.broker) if settings.broker.url else None
    place, faults = settings.database() or settings.state_folder(airport.code), Faults()
    async with AsyncExitStack() as stack:
        if isinstance(place, Path):
            stack.enter_context(locked(place))
            daemon = Daemon(airport, settings, clock(faults), faults)
            daemon.term = Term(daemon, stack.enter_context(closing(FolderStorage(place, faults))), Lead())
        else:
            from adapters.daemon.standby.daemon import PairedDaemon  # it needs the extra

            daemon = PairedDaemon(airport, settings, clock(faults), faults, place)
        console = await _serve_console(stack, DaemonService(daemon), access, settings.http.ports)
        if daemon.term:
            await daemon.coordinator.adopt()
        broker = broker or await stack.enter_async_context(embedded_broker(settings.broker.embedded_port))
        log.info("started", airport=airport.code, broker=str(broker), console=console, state=str(place))
        yield Opened(daemon, broker, console)


async def _serve_console(stack: AsyncExitStack, service: DaemonService, access: Access, ports: tuple[int, ...]) -> str:
    *preferred, last = ports
    for port in preferred:
        try:
            return await stack.enter_async_context(serve(service, access, port))
        except InputError:
            log.info("port taken", port=port)
    return await stack.enter_async_context(serve(service, access, last))
