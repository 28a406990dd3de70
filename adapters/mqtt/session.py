"""One connection under the daemon's client id, which tells what the broker refuses and can be silenced."""

import asyncio
import socket
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import aiomqtt
from paho.mqtt.enums import MQTTErrorCode
from paho.mqtt.properties import Properties
from paho.mqtt.reasoncodes import ReasonCode

from adapters.mqtt.acknowledgement import paho_client
from adapters.mqtt.losses import Losses


class RefusedError(Exception):
    """The broker does not take this message."""


class TooLargeError(RefusedError):
    """It will not take it later either."""


class Session:
    """Wraps a client that is not connected yet. Not a byte is sent once `may_send` has returned False."""

    def __init__(self, client: aiomqtt.Client, losses: Losses, may_send: Callable[[], bool]) -> None:
        self.client = client
        self.largest_unanswered = 0
        """The size of the largest message that was still under way when its sender gave up."""
        self._losses = losses
        self._may_send = may_send
        self._is_closed = False
        self._limit: int | None = None
        self._answers: dict[int, asyncio.Future[ReasonCode]] = {}
        self._paho = paho = paho_client(client)
        self._write, self._connected = paho.loop_write, paho.on_connect
        paho.loop_write = self._write_if_allowed  # type: ignore[method-assign]
        paho.on_connect, paho.on_publish = self._on_connect, self._on_publish

    async def publish(self, topic: str, payload: bytes, *, retain: bool) -> None:
        """Has no time limit: the answer can wait behind a backlog of events, and keep-alive detects a lost broker."""
        size = _packet_bytes(topic, payload)
        if self._limit and size > self._limit:
            raise TooLargeError(f"the message has {size:,} bytes, and the broker's limit is {self._limit:,}")
        if not self._limit and (cause := self._losses.forbids(size)):
            raise TooLargeError(cause)
        sent = self._paho.publish(topic, payload, qos=1, retain=retain)
        if sent.rc != MQTTErrorCode.MQTT_ERR_SUCCESS:
            raise aiomqtt.MqttCodeError(sent.rc)
        answer = self._answers[sent.mid] = asyncio.get_running_loop().create_future()
        try:
            reason = await answer
        except asyncio.CancelledError:
            self.largest_unanswered = max(self.largest_unanswered, size)
            raise
        finally:
            del self._answers[sent.mid]
        if reason == "Not authorized":
            raise RefusedError("the broker answers 'Not authorized'; check its access list")
        if reason.is_failure:
            raise RefusedError(f"the broker answers '{reason}' to a message of {size:,} bytes")
        self._losses.accepted(size)

    def close(self) -> None:
        """Also ends a connection that is still being made, which would otherwise take the client id later."""
        self._is_closed = True
        if isinstance(connection := self._paho.socket(), socket.socket):
            with suppress(OSError):
                connection.shutdown(socket.SHUT_RDWR)

    def _write_if_allowed(self) -> MQTTErrorCode:
        if self._is_closed or not self._may_send():
            self.close()
        return self._write()

    def _on_connect(self, client: Any, data: Any, flags: Any, reason: Any, properties: Properties | None) -> None:
        self._limit = getattr(properties, "MaximumPacketSize", None)
        self._connected(client, data, flags, reason, properties)  # type: ignore[misc,call-arg]

    def _on_publish(self, _client: Any, _data: Any, mid: int, reason: ReasonCode, _properties: Any) -> None:
        if (answer := self._answers.get(mid)) and not answer.done():
            answer.set_result(reason)


def _packet_bytes(topic: str, payload: bytes) -> int:
    """Of an MQTT 5 PUBLISH at QoS 1 without properties."""
    rest = 5 + len(topic.encode()) + len(payload)
    return 1 + -(-rest.bit_length() // 7) + rest
