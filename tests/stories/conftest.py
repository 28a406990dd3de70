"""Each story is told in JSON, and in AIDX with a restart before every plan. STORIES=broker tells them to a daemon."""

import os

import pytest

from tests.support.mosquitto import Listener, Mosquitto
from tests.support.stories import BrokerStory, CoreStory
from tests.support.terminal import Terminal, wait_online


def stage(folder, form):
    if os.environ.get("STORIES") != "broker":
        yield CoreStory(form=form, restarts=form == "aidx")
        return
    with Mosquitto(folder) as broker, Listener(broker.port) as listener, Terminal(folder, broker.url) as terminal:
        wait_online(listener)
        yield BrokerStory(terminal, listener, form=form)


@pytest.fixture(params=["json", "aidx"])
def story(request, tmp_path):
    yield from stage(tmp_path, request.param)


@pytest.fixture
def json_story(tmp_path):
    yield from stage(tmp_path, "json")


@pytest.fixture
def aidx_story(tmp_path):
    yield from stage(tmp_path, "aidx")
