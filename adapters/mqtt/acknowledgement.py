"""Manual acknowledgement, and all else that needs aiomqtt's private parts.

aiomqtt 2.5 acknowledges a message before the program has seen it, so a crash in between would lose the message.
"""

import asyncio
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import aiomqtt
from paho.mqtt.client import Client, MQTTMessage

_MESSAGES_PER_READ = 500


class Delivery(NamedTuple):
    topic: str
    payload: bytes
    retained: bool
    """The broker held it from before we connected."""
    acknowledge: Callable[[], object]
    """Until this is called, the broker sends the message again on each new connection."""


def paho_client(client: aiomqtt.Client) -> Client:
    return client._client


def fail_on_early_hang_up(client: aiomqtt.Client) -> None:
    """aiomqtt would wait out its time limit for a broker that hangs up in place of answering the connection."""
    inner = paho_client(client)
    notify: Any = inner.on_disconnect

    def on_disconnect(*arguments: Any) -> None:
        notify(*arguments)
        if not client._connected.done():
            client._connected.set_exception(aiomqtt.MqttError("it hung up"))
        for outcome in client._connected, client._disconnected:
            if outcome.done() and not outcome.cancelled():
                outcome.exception()  # or asyncio logs it, if no one is waiting for it any more

    inner.on_disconnect = on_disconnect


def watch_only_open_sockets(client: aiomqtt.Client) -> None:
    """aiomqtt waits for a socket to be writable even if it has closed since, when its number may be another's."""
    inner, loop = paho_client(client), asyncio.get_running_loop()

    def write() -> None:
        try:
            inner.loop_write()
        except Exception as error:
            if not client._disconnected.done():
                client._disconnected.set_exception(error)

    def watch(connection: Any) -> None:
        if inner.socket() is connection:
            loop.add_writer(connection.fileno(), write)

    def on_register_write(_client: Any, _userdata: Any, connection: Any) -> None:
        loop.call_soon_threadsafe(watch, connection)

    inner.on_socket_register_write = on_register_write


def deliver_unacknowledged(client: aiomqtt.Client, receive: Callable[[Delivery], None]) -> None:
    """Hands messages to `receive` in place of `client.messages`. Call it before the client connects."""
    inner = paho_client(client)
    read_one, received = inner.loop_read, 0

    def acknowledge(mid: int, qos: int) -> None:
        if inner.is_connected():
            inner.ack(mid, qos)

    def on_message(_client: Any, _userdata: Any, message: MQTTMessage) -> None:
        nonlocal received
        received += 1
        # The message object is not kept: under MQTT 5 it holds dozens of objects for the collector to walk.
        confirm = partial(acknowledge, message.mid, message.qos)
        receive(Delivery(message.topic, bytes(message.payload), bool(message.retain), confirm))

    def read_waiting() -> None:
        """paho reads one packet per pass of the event loop, at which rate a busy loop would fall behind a burst."""
        for _ in range(_MESSAGES_PER_READ):
            before = received
            read_one()
            if received == before:
                return

    inner.loop_read = read_waiting  # type: ignore[assignment,method-assign]
    inner.manual_ack_set(True)
    inner.on_message = on_message
