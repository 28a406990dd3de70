"""Daemons that share a real PostgreSQL.

A busy machine can cost a daemon a short lease at any moment. So a rival starts only once the fault has struck.
"""

import json
import time
from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from adapters.daemon.standby import daemon as paired
from adapters.daemon.standby import lease
from adapters.journal.address import DatabaseAddress
from adapters.journal.history import read_history
from adapters.journal.postgres.lock import LeaderLock
from dispatcher.planning import Tuning
from tests.support.daemon import Daemon
from tests.support.mosquitto import retained, wait_until
from tests.support.postgresql import PASSWORD
from tests.support.relay import Relay
from tests.support.terminal import AIRPORT, ROOT, Terminal, assignment, entry_of, event, order, tell, wait_online

WEIGHT = {"type": "set_weight", "request_id": "w", "weight": 0.7}


@pytest.fixture
def start(tmp_path, broker, database_url, monkeypatch):
    """Starts a daemon on a thread, and returns once it has the role."""
    monkeypatch.setattr(paired, "_RETRY_SECONDS", 0.05)
    with ExitStack() as stack:

        def start(wanted, state=database_url, url=broker.url, airport=AIRPORT, seconds=60):
            settings = {"state": state, "postgresql": {"takeover_seconds": seconds}}
            return wait_role(stack.enter_context(Terminal(tmp_path, url, airport, **settings)), wanted)

        yield start


@pytest.fixture
def quick_renewals(monkeypatch):
    monkeypatch.setattr(lease, "_RENEWALS", 1200)


def readiness(daemon):
    return json.loads(daemon.request("/readyz")[1])


def wait_role(daemon, role):
    def has_role():
        state = readiness(daemon)
        is_settled = state["ok"] or [each for each in state["problems"] if "another one leads" not in each] == []
        return state["role"] == role and is_settled

    wait_until(has_role, what=f"the role {role}")
    return daemon


def land(listener, flight):
    tell(listener, event("on_block", flight, 0))
    return listener.wait(assignment(flight), lambda entry: entry["state"] == "committed")


def route(entry):
    return entry["state"], entry["carousel"], entry["infeed"]


def test_a_standby_says_what_it_is_and_keeps_off_the_leaders_session(quick_renewals, start, broker, listener):
    leader, standby = start("leader"), start("standby")
    land(listener, "XA1")
    assert [each.request("/readyz")[0] for each in (leader, standby)] == [200, 503]
    assert 'dispatcher_role{role="standby"} 1.0' in standby.request("/metrics")[1]
    wait_until(lambda: "dispatcher_standbys 1.0" in leader.request("/metrics")[1])
    for path, body, status in ("/api/commands", WEIGHT, 409), ("/api/plan", None, 503), ("/api/audit", None, 503):
        answer = standby.request(path, body)
        assert (answer[0], "standby" in answer[1]) == (status, True)
    assert leader.get("/api/audit") == []
    assert (broker.folder / "log").read_text().count(" as dispatcher-TRM (") == 1


def test_two_terminals_lead_side_by_side_in_one_database(start, database_url, listener):
    start("leader"), start("leader", airport=AIRPORT.with_name("hub.toml"))
    land(listener, "XA1")
    address = DatabaseAddress.parse(database_url)
    assert [len(read_history(address, code)[1]) for code in ("TRM", "HKG")] == [1, 0]


def test_a_frozen_killed_or_stopped_leader_is_replaced(tmp_path, broker, listener, database_url):
    def connections():
        return (broker.folder / "log").read_text().count(" as dispatcher-TRM (")

    def terminal():
        return Terminal(tmp_path, broker.url, state=database_url, postgresql={"takeover_seconds": 60})

    settings = {"DISPATCHER_POSTGRESQL__TAKEOVER_SECONDS": "3", "DISPATCHER_LOG__LEVEL": "debug"}
    with Daemon(tmp_path, AIRPORT, broker.url, "--clock", "feed", state=database_url, env=settings) as first:
        wait_role(first, "leader")
        committed = land(listener, "XA1")
        first.freeze()
        with terminal() as second:
            later = land(listener, "XA2")  # it reaches the frozen leader first
            wait_role(second, "leader")
            wait_online(listener)
            assert order(listener, "a", "set_weight", weight=0.5) == {"ok": True}
            heard, connected = len(listener.messages), connections()
            first.thaw()
            wait_role(first, "standby")
            assert b'{"state": "offline"}' not in [payload for _, payload in listener.messages[heard:]]
            assert connections() == connected
            assert first.request("/api/plan")[0] == 503
            assert 'dispatcher_flights{state="committed"} 0.0' in first.request("/metrics")[1]
        wait_role(first, "leader")
        with terminal() as third:
            wait_until(lambda: third.daemon.connected)
            first.kill()
            plan = wait_role(third, "leader").get("/api/plan")
    assert [route(entry_of(plan, flight)) for flight in ("XA1", "XA2")] == [route(committed), route(later)]
    assert plan["weight"] == 0.5
    assert PASSWORD not in first.log() + first.output()


def test_a_leader_cut_off_from_the_database_gives_way(start, postgresql, database_url, broker, listener):
    with Relay(postgresql.port) as network:
        first = start("leader", network.reroute(database_url), seconds=2)
        first._loop.call_soon_threadsafe(first.daemon.faults.report, "search", "The search hangs.")
        network.silence()
        assert first.request("/api/commands", WEIGHT)[0] == 409
        second = start("leader")
        land(listener, "XA1")
        wait_until(lambda: "events wait at the broker" in " ".join(readiness(first)["problems"]))
        network.mend()
        assert "search" not in wait_role(first, "standby").faults()
    assert (second.get("/api/plan")["weight"], second.get("/api/audit")) == (Tuning().weight, [])
    wait_until(lambda: json.loads(retained(broker.port)[f"{ROOT}/status"]) == {"state": "online"})


def test_a_leader_cut_off_from_the_broker_hands_over(start, broker, listener):
    with Relay(broker.port) as network:
        first = start("leader", url=network.reroute(broker.url), seconds=2)
        network.refuse()
        second = start("leader")
        land(listener, "XA1")
        wait_until(lambda: [readiness(each)["role"] for each in (first, second)] == ["standby", "leader"])
        assert "No connection" in wait_until(lambda: first.faults().get("broker"))


def test_a_commit_whose_answer_is_lost_stands_once(start, postgresql, database_url, listener):
    with Relay(postgresql.port) as network:
        leader = start("leader", network.reroute(database_url))
        network.lose_answer_to = b"set_weight"
        assert "same request_id" in leader.request("/api/commands", WEIGHT)[1]
        assert wait_role(leader, "leader").get("/api/plan")["weight"] == 0.7
        assert leader.request("/api/commands", WEIGHT)[0] == 200
        assert len(leader.get("/api/audit")) == 1


def test_while_the_database_is_away_belts_stay_and_events_wait(quick_renewals, start, postgresql, broker, listener):
    leader = start("leader")
    committed = land(listener, "XA1")
    postgresql.stop(crash=True)
    try:
        assert "Belts stay as they are" in wait_until(lambda: leader.faults().get("storage"))
        listener.wait(f"{ROOT}/status", lambda status: status["state"] == "offline")
        tell(listener, event("on_block", "XA2", 0))
        assert leader.request("/api/commands", WEIGHT)[0] == 409
        assert [topic for topic in retained(broker.port) if "/assignments/" in topic] == [assignment("XA1")]
        assert route(entry_of(leader.get("/api/plan"), "XA1")) == route(committed)
    finally:
        postgresql.start()
    assert listener.wait(assignment("XA2"))["state"] == "committed"
    assert route(entry_of(wait_role(leader, "leader").get("/api/plan"), "XA1")) == route(committed)
    assert not leader.faults()


def test_a_leader_that_is_only_busy_keeps_the_lead(quick_renewals, start, monkeypatch):
    skipped, renewals, renew = [], [], LeaderLock.renew
    clock = SimpleNamespace(monotonic=lambda: time.monotonic() + sum(skipped), sleep=time.sleep)
    monkeypatch.setattr(lease, "time", clock)
    monkeypatch.setattr(LeaderLock, "renew", lambda lock: renewals.append(lock) or renew(lock))

    def block_for_longer_than_the_lease():
        for _ in range(3):
            skipped.append(21)
            renewals.clear()
            wait_until(lambda: len(renewals) > 1, timeout=20)

    leader, _ = start("leader"), start("standby")
    leader._loop.call_soon_threadsafe(block_for_longer_than_the_lease)
    assert not leader.faults()
    assert (len(skipped), readiness(leader)) == (3, {"ok": True, "problems": [], "role": "leader"})
    assert "dispatcher_takeovers_total 1.0" in leader.request("/metrics")[1]


def test_a_wrong_password_is_an_alert_that_does_not_show_it(tmp_path, broker, database_url):
    with Terminal(tmp_path, broker.url, state=database_url.replace(PASSWORD, "hunter2")) as terminal:
        assert "authentication failed" in wait_until(lambda: terminal.faults().get("storage"))
        assert "hunter2" not in terminal.request("/readyz")[1] + terminal.request("/api/status")[1]
