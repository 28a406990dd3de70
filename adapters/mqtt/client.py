"""aiomqtt's client, mended for connections that end at awkward moments."""

import socket
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Self

import aiomqtt
from paho.mqtt.enums import MQTTErrorCode


class Client(aiomqtt.Client):
    """For one connection. It sends not a byte once `may_send` has returned False."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.paho = self._client
        self.may_send: Callable[[], bool] = lambda: True
        self.packet_limit: int | None = None
        """The largest packet that the broker takes, if it says so."""
        self._is_dropped = False
        self._write = self.paho.loop_write
        self.paho.loop_write = self._write_if_allowed  # type: ignore[method-assign]

    async def __aenter__(self) -> Self:
        try:
            return await super().__aenter__()
        except BaseException:
            self._drop()  # or the attempt would go on without us, and take the client id later
            raise

    async def __aexit__(self, *outcome: Any) -> None:
        try:
            await super().__aexit__(*outcome)
        finally:
            self._drop()

    def _drop(self) -> None:
        self._is_dropped = True
        if isinstance(connection := self.paho.socket(), socket.socket):
            with suppress(OSError):
                connection.shutdown(socket.SHUT_RDWR)

    def _write_if_allowed(self) -> MQTTErrorCode:
        if self._is_dropped or not self.may_send():
            self._drop()
        return self._write()

    def _on_connect(self, client: Any, userdata: Any, flags: Any, reason_code: Any, properties: Any = None) -> None:
        self.packet_limit = getattr(properties, "MaximumPacketSize", None)
        super()._on_connect(client, userdata, flags, reason_code, properties)

    def _on_disconnect(self, *arguments: Any, **options: Any) -> None:
        if not self._connected.done():  # aiomqtt would wait out its time limit
            self._connected.set_exception(aiomqtt.MqttError("it hung up"))
        elif not self._connected.cancelled():
            super()._on_disconnect(*arguments, **options)
        for outcome in self._connected, self._disconnected:
            if outcome.done() and not outcome.cancelled():
                outcome.exception()  # or asyncio logs it, if no one is waiting for it any more

    def _on_socket_register_write(self, client: Any, userdata: Any, sock: Any) -> None:
        """aiomqtt would watch the socket even if it has closed meanwhile, when its number may be another's."""

        def write() -> None:
            try:
                self.paho.loop_write()
            except Exception as error:
                if not self._disconnected.done():
                    self._disconnected.set_exception(error)

        def watch() -> None:
            if sock.fileno() >= 0:
                self._loop.add_writer(sock.fileno(), write)

        self._loop.call_soon_threadsafe(watch)
