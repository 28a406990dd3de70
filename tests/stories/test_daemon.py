"""One story through Mosquitto, with a restart. STORIES=broker sends all the others that way too."""

from tests.support.mosquitto import Listener, Mosquitto, wait_until
from tests.support.stories import BrokerStory
from tests.support.terminal import ROOT, Terminal, wait_online


def test_a_belt_that_was_cleared_comes_back_with_a_correction_after_a_restart(tmp_path):
    with Mosquitto(tmp_path) as broker, Listener(broker.port) as listener:
        with Terminal(tmp_path, broker.url) as terminal:
            wait_online(listener)
            story = BrokerStory(terminal, listener, form="aidx")
            story.tell("11:01", scheduled="11:00", on_block="10:01", bags=200)
            topic = f"{ROOT}/assignments/{story.id_of()}"
            belt = listener.wait(topic)["carousel"]
            story.wait("11:15")
            wait_until(lambda: listener.latest[topic] == b"")
        with Terminal(tmp_path, broker.url) as story.terminal:
            story.tell("11:16", scheduled="11:00", on_block="11:01", first_bag="11:14")
            listener.wait(topic, lambda entry: (entry["carousel"], entry["first_bag"][11:16]) == (belt, "11:14"))
            assert story.order("finish", id=story.id_of()) is None
            wait_until(lambda: listener.latest[topic] == b"")
