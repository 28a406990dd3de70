import socket
from contextlib import asynccontextmanager
from unittest.mock import patch

from adapters.mqtt.acknowledgement import deliver_unacknowledged
from adapters.mqtt.endpoint import Endpoint
from tests.support.daemon_parts import until
from tests.support.mosquitto import Mosquitto


@asynccontextmanager
async def session(broker):
    client, deliveries = Endpoint("127.0.0.1", broker.port).client(identifier="daemon", clean_session=False), []
    deliver_unacknowledged(client, deliveries.append)
    async with client:
        yield client, deliveries


async def test_a_message_comes_again_until_it_is_acknowledged(tmp_path):
    with Mosquitto(tmp_path) as broker:
        async with session(broker) as (client, deliveries):
            await client.publish("events", b"old", qos=1, retain=True)
            await client.subscribe("events", qos=1)
            await client.publish("events", b"new", qos=1)
            await until(lambda: len(deliveries) == 2)
            assert [each[:3] for each in deliveries] == [("events", b"old", True), ("events", b"new", False)]
            deliveries[0].acknowledge()
        deliveries[1].acknowledge()  # too late: the connection is gone
        async with session(broker) as (_, deliveries):
            await until(lambda: deliveries)
            assert deliveries[0].payload == b"new"


async def test_messages_that_wait_are_read_in_one_go(tmp_path):
    with Mosquitto(tmp_path) as broker:
        async with session(broker) as (client, deliveries):
            ours, theirs = socket.socketpair()
            with ours, theirs, patch.object(client._client, "_sock", ours):
                ours.setblocking(False)
                theirs.sendall(b"\x30\x04\x00\x01tx" * 5)  # five PUBLISH packets
                with patch.object(client._client, "_packet_read", wraps=client._client._packet_read) as read:
                    client._client.loop_read()
            assert (len(deliveries), read.call_count) == (5, 6)
