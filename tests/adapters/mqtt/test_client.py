import asyncio

import aiomqtt
import pytest
from paho.mqtt.enums import MQTTErrorCode

from adapters.mqtt.endpoint import Endpoint
from tests.support.daemon_parts import settle
from tests.support.mosquitto import Mosquitto, retained


@pytest.fixture
async def broker(tmp_path):
    """Fails the test if a callback raises."""
    errors = []
    asyncio.get_running_loop().set_exception_handler(lambda _, context: errors.append(context))
    with Mosquitto(tmp_path) as running:
        yield running
    assert errors == []


def client_of(broker):
    return Endpoint("127.0.0.1", broker.port).client(identifier="daemon")


async def test_what_waits_to_be_sent_stays_unsent_once_it_may_not_send(broker):
    async with client_of(broker) as client:
        await client.publish("before", b"1", qos=1, retain=True)
        client.paho.publish("waiting", b"2", retain=True)
        client.may_send = lambda: False
        with pytest.raises(aiomqtt.MqttError):
            await asyncio.wait_for(anext(client.messages), 10)
    assert retained(broker.port) == {"before": b"1"}


async def test_a_cancelled_attempt_does_not_connect_after_all(broker):
    client = client_of(broker)
    connecting = asyncio.create_task(client.__aenter__())
    await asyncio.sleep(0)
    connecting.cancel()
    await asyncio.sleep(0.2)
    assert not client.paho.is_connected()


async def test_a_socket_that_closes_just_before_a_write_is_not_watched(broker):
    async with client_of(broker) as client:
        client.paho.publish("events", b"late")
        client.paho._loop_rc_handle(MQTTErrorCode.MQTT_ERR_CONN_LOST)
        await settle()
        assert not client.paho.is_connected()
