"""Publishes on the daemon's connection, and tells what the broker refuses."""

import asyncio
from typing import Any

import aiomqtt
from paho.mqtt.enums import MQTTErrorCode
from paho.mqtt.reasoncodes import ReasonCode

from adapters.mqtt.client import Client
from adapters.mqtt.losses import Losses


class RefusedError(Exception):
    """The broker does not take this message."""


class TooLargeError(RefusedError):
    """It will not take it later either."""


class Session:
    def __init__(self, client: Client, losses: Losses) -> None:
        self.client = client
        self.largest_unanswered = 0
        """The size of the largest message that was still under way when its sender gave up."""
        self._losses = losses
        self._answers: dict[int, asyncio.Future[ReasonCode]] = {}
        client.paho.on_publish = self._on_publish  # aiomqtt drops the reason code

    async def publish(self, topic: str, payload: bytes, *, retain: bool) -> None:
        """Has no time limit: the answer can wait behind a backlog of events, and keep-alive detects a lost broker."""
        size, limit = _packet_bytes(topic, payload), self.client.packet_limit
        if limit and size > limit:
            raise TooLargeError(f"the message has {size:,} bytes, and the broker's limit is {limit:,}")
        if not limit and (cause := self._losses.forbids(size)):
            raise TooLargeError(cause)
        sent = self.client.paho.publish(topic, payload, qos=1, retain=retain)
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

    def _on_publish(self, _client: Any, _data: Any, mid: int, reason: ReasonCode, _properties: Any) -> None:
        if (answer := self._answers.get(mid)) and not answer.done():
            answer.set_result(reason)


def _packet_bytes(topic: str, payload: bytes) -> int:
    """Of an MQTT 5 PUBLISH at QoS 1 without properties."""
    rest = 5 + len(topic.encode()) + len(payload)
    return 1 + -(-rest.bit_length() // 7) + rest
