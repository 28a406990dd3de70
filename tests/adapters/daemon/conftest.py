import pytest
import structlog
from structlog.testing import capture_logs

from tests.support.daemon_parts import running_parts
from tests.support.mosquitto import Listener, Mosquitto
from tests.support.terminal import Terminal, wait_online


@pytest.fixture
def broker(tmp_path):
    with Mosquitto(tmp_path) as running:
        yield running


@pytest.fixture
def listener(broker):
    with Listener(broker.port) as listening:
        yield listening


@pytest.fixture
def terminal(tmp_path, broker, listener):
    with Terminal(tmp_path, broker.url) as running:
        wait_online(listener)
        yield running


@pytest.fixture
async def parts(tmp_path):
    async with running_parts(tmp_path) as running:
        yield running


@pytest.fixture
def logged():
    """Returns the log's entries of one name."""
    structlog.reset_defaults()
    with capture_logs() as entries:
        yield lambda name: [entry for entry in entries if entry["event"] == name]
