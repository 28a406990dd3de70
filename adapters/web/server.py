"""Runs the web app on the caller's event loop."""

import asyncio
import os
import socket
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager

import uvicorn

from adapters.web.access import Access
from adapters.web.app import create_app
from adapters.web.service import Service
from dispatcher.errors import InputError

GRACE_SECONDS = 0.3


class _EmbeddedServer(uvicorn.Server):
    """Leaves signals to the daemon, and does not wait for a client that has stopped reading or writing."""

    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        yield

    def abort_connections(self) -> None:
        for connection in list(self.server_state.connections):
            connection.transport.abort()


@asynccontextmanager
async def serve(service: Service, access: Access, port: int) -> AsyncIterator[str]:
    """Serve until the block ends. Yields the console's address."""
    closing = asyncio.Event()
    config = uvicorn.Config(
        create_app(service, access, closing),
        lifespan="off",
        ws="none",
        log_config=None,
        log_level="warning",
        access_log=False,
        server_header=False,
        timeout_graceful_shutdown=3,
    )
    server = _EmbeddedServer(config)
    with _listen(access.host.strip("[]"), port) as listener:
        running = asyncio.create_task(server.serve([listener]))
        try:
            yield _address(listener)
        finally:
            closing.set()
            server.should_exit = True
            await asyncio.wait([running], timeout=GRACE_SECONDS)
            server.abort_connections()
            await running


def _listen(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        number = getattr(error, "errno", None) or 0
        cause = os.strerror(number) if number > 0 else str(error)
        raise InputError(f"cannot listen for HTTP on {host}:{port}: {cause}; choose another with --http") from error
    # Connections inherit this. Without it, each small response on a kept connection waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _address(listener: socket.socket) -> str:
    host, port, *_ = listener.getsockname()
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"
