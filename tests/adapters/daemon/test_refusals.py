"""A broker that is up, and still does not carry what the daemon sends."""

import json
import socket
import time
from contextlib import contextmanager

import aiomqtt
import pytest

from adapters.mqtt import link, losses, outbox, survey
from tests.support.mosquitto import Listener, Mosquitto, retained, wait_until
from tests.support.relay import Relay
from tests.support.terminal import ROOT, Terminal, assignment, event, order, tell, wait_online

PROTOCOLS = pytest.mark.parametrize("protocol", ["5", "3.1.1"])
LISTENER_RIGHTS = "topic readwrite #\nuser dispatcher\n"


@pytest.fixture(autouse=True)
def short_waits(monkeypatch):
    monkeypatch.setattr(survey, "_FIRST_PAUSE_SECONDS", 0.05)
    monkeypatch.setattr(survey, "_LONGEST_PAUSE_SECONDS", 0.1)
    monkeypatch.setattr(survey, "_SECOND_LOOK_SECONDS", 0.05)
    monkeypatch.setattr(outbox, "_RETRY_SECONDS", 0.1)
    monkeypatch.setattr(link, "_LONGEST_PAUSE_SECONDS", 0.2)


@contextmanager
def running(folder, protocol, config="", rights="topic readwrite #"):
    """Yields the daemon, a listener, and a function that gives the daemon other rights."""

    def grant(lines):
        (folder / "acl").write_text(f"{LISTENER_RIGHTS}{lines}\n")

    grant(rights)
    with (
        Mosquitto(folder, f"allow_anonymous true\nacl_file {folder / 'acl'}\n{config}") as broker,
        Relay(broker.port, refuses_mqtt_5=protocol != "5") as relay,
        Listener(broker.port) as listener,
        Terminal(folder, relay.reroute(broker.url), broker={"username": "dispatcher"}) as terminal,
    ):
        yield terminal, listener, lambda lines: (grant(lines), broker.reload())


def problem(terminal, *words):
    def named():
        status, text = terminal.request("/readyz")
        return status == 503 and all(word in text for word in words) and text

    return wait_until(named, what=f"/readyz to name {words}")


def wait_ready(terminal):
    wait_until(lambda: terminal.request("/readyz")[0] == 200, what="readiness")


@PROTOCOLS
def test_a_daemon_that_may_not_publish_is_never_ready_until_it_may(tmp_path, protocol):
    with running(tmp_path, protocol, rights="topic read #") as (terminal, listener, grant):
        wait_until(lambda: terminal.daemon.searches.prepared)

        def is_refused():
            status, text = terminal.request("/readyz")
            assert status == 503
            return "Cannot publish" in text

        wait_until(is_refused)
        problem(terminal, f"{ROOT}/plan", "access list")
        assert 'dispatcher_fault{kind="publishing"} 1.0' in terminal.request("/metrics")[1]
        tell(listener, event("on_block", "XA1", 0))
        assert "XA1" not in problem(terminal, f"{ROOT}/assignments/+")

        grant("topic readwrite #")
        wait_ready(terminal)
        wait_online(listener)
        assert listener.wait(assignment("XA1"))["state"] == "committed"
        assert listener.wait(f"{ROOT}/plan")["assignments"]


@PROTOCOLS
def test_a_right_that_is_taken_away_later_is_missed(tmp_path, protocol):
    with running(tmp_path, protocol) as (terminal, listener, grant):
        wait_online(listener)
        others = "assignments/+", "alternatives", "status"
        grant("\n".join(["topic read #", *(f"topic readwrite {ROOT}/{name}" for name in others)]))
        tell(listener, event("on_block", "XA1", 0))
        assert "assignments" not in problem(terminal, f"{ROOT}/plan")
        listener.wait(f"{ROOT}/status", lambda status: status["state"] == "offline")
        assert listener.wait(assignment("XA1"))


def test_a_denied_reply_is_named_and_sent_once_it_is_allowed(tmp_path):
    rights = f"topic readwrite #\ntopic deny {ROOT}/replies/+"
    with running(tmp_path, "5", rights=rights) as (terminal, listener, grant):
        wait_online(listener)
        listener.publish(f"{ROOT}/commands", {"type": "set_weight", "request_id": "a", "weight": 0.5})
        problem(terminal, f"{ROOT}/replies/+", "Not authorized")
        grant("topic readwrite #")
        assert listener.wait(f"{ROOT}/replies/a") == {"ok": True}
        wait_ready(terminal)


@PROTOCOLS
def test_an_account_that_may_write_the_plan_but_not_read_it_is_ready(tmp_path, protocol):
    rights = [f"topic read {ROOT}/{name}" for name in ("events/#", "commands", "assignments/+", "aidx/+")]
    with running(tmp_path, protocol, rights="\n".join([*rights, "topic write #"])) as (terminal, listener, _):
        wait_online(listener)
        tell(listener, event("on_block", "XA1", 0))
        listener.wait(assignment("XA1"))
        time.sleep(0.5)
        assert terminal.request("/readyz")[0] == 200
        plans = [payload for topic, payload in listener.messages if topic == f"{ROOT}/plan"]
        assert len(plans) == len(set(plans))


@PROTOCOLS
def test_a_plan_past_the_brokers_limit_is_named_and_all_else_goes_on(tmp_path, protocol):
    with running(tmp_path, protocol, "max_packet_size 20000") as (terminal, listener, _):
        wait_online(listener)
        flights = [event("schedule", f"XA{number}", 30 + number, bags=20) for number in range(1, 91)]
        for start in 0, 45:
            tell(listener, *flights[start : start + 45])
        text = problem(terminal, f"{ROOT}/plan", "limit is 20,000" if protocol == "5" else "max_packet_size")
        assert "bytes" in text
        tell(listener, event("on_block", "XA1", 31, at=0))
        assert listener.wait(assignment("XA1"), lambda entry: entry["state"] == "committed")
        assert order(listener, "a", "set_weight", weight=0.5) == {"ok": True}
        assert "clash" not in terminal.faults()

        tell(listener, *(event("cancelled", f"XA{number}", 30 + number, sent=1) for number in range(3, 91)))
        wait_ready(terminal)
        assert len(listener.wait(f"{ROOT}/plan", lambda plan: plan["weight"] == 0.5)["assignments"]) == 2
    if protocol == "5":
        assert "oversize" not in (tmp_path / "mosquitto" / "log").read_text()


def test_two_daemons_with_one_client_id_are_steadily_not_ready(tmp_path, broker, listener, terminal, monkeypatch):
    def connections():
        return (broker.folder / "log").read_text().count(" as dispatcher-TRM (")

    async def cut_short(*_):
        """As when the rival's survey takes the id of ours."""
        monkeypatch.setattr(link, "read_retained", survey.read_retained)
        try:
            raise TimeoutError
        except TimeoutError:
            raise aiomqtt.MqttError("Operation timed out") from None

    monkeypatch.setattr(link, "_ANSWER_SECONDS", 1)
    monkeypatch.setattr(losses, "_IN_A_ROW_SECONDS", 600)
    monkeypatch.setattr(losses, "_SETTLE_AFTER_CLASH_SECONDS", 600)
    with Terminal(tmp_path / "rival", broker.url) as rival:
        for each in terminal, rival:
            problem(each, "dispatcher-TRM", "broker.client_id")
        monkeypatch.setattr(link, "read_retained", cut_short)
        enough = connections() + 4

        def have_taken_turns():
            for each in terminal, rival:
                status, text = each.request("/readyz")
                assert (status, "broker.client_id" in text) == (503, True), text
            return connections() >= enough

        wait_until(have_taken_turns)
    monkeypatch.setattr(losses.Losses, "settle_seconds", 0.1)
    with socket.create_connection(("127.0.0.1", broker.port)) as last_turn:  # ends a wait that has begun
        last_turn.sendall(b"\x10\x1a\x00\x04MQTT\x04\x00\x00\x3c\x00\x0edispatcher-TRM")
        assert last_turn.recv(4)
    wait_ready(terminal)


def test_retained_topics_that_turn_stale_are_mended(terminal, broker, listener):
    tell(listener, event("on_block", "XA1", 0), event("on_block", "XA2", 0))
    listener.wait(f"{ROOT}/alternatives", lambda offer: offer["alternatives"][0]["assignments"])
    true = [json.loads(retained(broker.port)[assignment(flight)]) for flight in ("XA1", "XA2")]
    listener.publish(f"{ROOT}/status", {"state": "offline"}, retain=True)
    listener.publish(assignment("XA1"), {"carousel": "stale"}, retain=True)
    listener.publish(assignment("XA9"), {"carousel": "stale"}, retain=True)
    listener.publish(f"{ROOT}/plan", {"revision": 0}, retain=True)

    def is_mended():
        held = {topic: json.loads(payload) for topic, payload in retained(broker.port).items() if payload}
        flights = [held[topic] for topic in sorted(held) if "/assignments/" in topic]
        return (flights, held[f"{ROOT}/status"]) == (true, {"state": "online"}) and held[f"{ROOT}/plan"]["revision"]

    wait_until(is_mended)
