"""Manual acknowledgement.

aiomqtt 2.5 acknowledges a message before the program has seen it, so a crash in between would lose the message.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from paho.mqtt.client import MQTTMessage

from adapters.mqtt.client import Client

_MESSAGES_PER_READ = 500


class Delivery(NamedTuple):
    topic: str
    payload: bytes
    retained: bool
    """The broker held it from before we connected."""
    acknowledge: Callable[[], object]
    """Until this is called, the broker sends the message again on each new connection."""


def deliver_unacknowledged(client: Client, receive: Callable[[Delivery], None]) -> None:
    """Hands messages to `receive` in place of `client.messages`. Call it before the client connects."""
    inner = client.paho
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
