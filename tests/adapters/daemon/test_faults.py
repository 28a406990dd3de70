"""A broker, a search, a database or an airport file that fails."""

import json
import threading

import pytest

import hggls
from adapters.daemon.searching import searches
from dispatcher.errors import InputError
from tests.support.mosquitto import Listener, wait_until
from tests.support.terminal import AIRPORT, ROOT, Terminal, assignment, entry_of, event, order, tell, wait_online


def commit_one(folder, broker, listener):
    with Terminal(folder, broker.url):
        wait_online(listener)
        tell(listener, event("on_block", "XA1", 0), event("schedule", "XA2", 60))
        return listener.wait(assignment("XA1"))


def test_a_broker_that_returns_empty_is_filled_again(terminal, broker, listener):
    tell(listener, event("on_block", "XA1", 0))
    committed = listener.wait(assignment("XA1"))
    broker.kill()
    wait_until(lambda: terminal.request("/readyz")[0] == 503)
    assert terminal.request("/healthz")[0] == 200
    assert terminal.request("/api/commands", {"type": "set_weight", "request_id": "w", "weight": 0.6})[0] == 200
    assert terminal.get("/api/plan")["weight"] == 0.6

    broker.start()
    wait_until(lambda: terminal.request("/readyz")[0] == 200)
    with Listener(broker.port) as newcomer:
        wait_online(newcomer)
        assert newcomer.wait(assignment("XA1")) == committed
        assert newcomer.wait(f"{ROOT}/plan")["weight"] == 0.6
        assert newcomer.wait(f"{ROOT}/alternatives")["alternatives"]


def test_a_restart_clears_stale_assignments_and_repeats_no_true_one(tmp_path, broker, listener):
    commit_one(tmp_path, broker, listener)
    assert listener.wait(f"{ROOT}/status", lambda status: status["state"] == "offline")
    listener.publish(assignment("XA9"), {"carousel": "1"}, retain=True)
    listener.publish("baggage/OTHER/assignments/XA9", {"carousel": "1"}, retain=True)
    with Terminal(tmp_path, broker.url):
        wait_online(listener)
    assert listener.latest[assignment("XA9")] == b""
    assert listener.latest["baggage/OTHER/assignments/XA9"]
    assert [topic for topic, _ in listener.messages].count(assignment("XA1")) == 1


@pytest.mark.parametrize("trouble", ["failed", "hangs"])
def test_flights_get_belts_while_the_search_is_broken(tmp_path, broker, listener, monkeypatch, trouble):
    mended, solve = threading.Event(), hggls.solve

    def broken(*arguments, **options):
        if trouble == "failed" and not mended.is_set():
            raise RuntimeError("out of order")
        mended.wait()
        return solve(*arguments, **options)

    monkeypatch.setattr(hggls, "solve", broken)
    monkeypatch.setattr(searches, "_PAUSE_AFTER_FAILURE_SECONDS", 0.1)
    with Terminal(tmp_path, broker.url, search={"hang_seconds": 0.2 if trouble == "hangs" else 600}) as terminal:
        try:
            wait_online(listener)
            tell(listener, event("schedule", "XA1", 60))
            assert trouble in wait_until(lambda: terminal.faults().get("search"))
            tell(listener, event("on_block", "XA2", 0))
            assert listener.wait(assignment("XA2"))["state"] == "committed"
        finally:
            mended.set()
        wait_until(lambda: "search" not in terminal.faults())


def test_a_search_that_is_late_is_not_waited_for_but_still_counts(tmp_path, broker, listener, monkeypatch):
    may_start, solve = threading.Event(), hggls.solve

    def late(problem, _stop, **options):
        may_start.wait()
        return solve(problem, hggls.MaxIterations(20), **options)  # a pause of this process could use up a time limit

    monkeypatch.setattr(hggls, "solve", late)
    with Terminal(tmp_path, broker.url, search={"budget_seconds": 0, "first_seconds": 0.2}):
        wait_online(listener)
        tell(listener, *(event("schedule", f"XA{n}", 120 + n, bags=40 + 97 * n % 300) for n in range(25)))
        by_rule = listener.wait(f"{ROOT}/plan", lambda plan: plan["assignments"])
        may_start.set()
        listener.wait(f"{ROOT}/plan", lambda plan: plan["revision"] > by_rule["revision"])


def test_flights_get_belts_while_the_search_compiles(tmp_path, broker, listener, monkeypatch):
    compiled = threading.Event()
    monkeypatch.setattr(hggls, "is_compiled", lambda: False)
    monkeypatch.setattr(searches, "_compile_in_subprocess", lambda: searches.in_thread("compile", compiled.wait))
    with Terminal(tmp_path, broker.url) as terminal:
        assert listener.wait(f"{ROOT}/status") == {"state": "offline"}
        tell(listener, event("on_block", "XA1", 0))
        assert listener.wait(assignment("XA1"))["state"] == "committed"
        wait_until(lambda: "Compiling" in terminal.request("/readyz")[1])
        compiled.set()
        wait_online(listener)
        assert not terminal.faults()


def test_a_damaged_database_is_set_aside_and_the_commitments_stand(tmp_path, broker, listener):
    committed = commit_one(tmp_path, broker, listener)
    (tmp_path / "state" / "journal.sqlite").write_bytes(b"no database" * 1000)
    with Terminal(tmp_path, broker.url) as terminal:
        assert "damaged" in wait_until(lambda: terminal.faults().get("database"))
        plan = terminal.get("/api/plan")
    assert entry_of(plan, "XA1") == committed
    assert entry_of(plan, "XA2")


def test_a_commitment_on_a_belt_that_left_the_airport_file_is_moved_with_an_alert(tmp_path, broker, listener):
    belt = commit_one(tmp_path, broker, listener)["carousel"]
    renamed = tmp_path / "renamed.toml"
    renamed.write_text(AIRPORT.read_text().replace(f'"{belt}"', '"new"'))
    with Terminal(tmp_path, broker.url, renamed) as terminal:
        assert listener.wait(assignment("XA1"), lambda entry: entry["carousel"] != belt)["needs_announcement"]
        assert "XA1" in terminal.faults()["airport"]


def test_another_airports_state_is_refused(tmp_path, broker, listener):
    commit_one(tmp_path, broker, listener)
    with pytest.raises(InputError, match="holds the state of TRM"):
        Terminal(tmp_path, broker.url, AIRPORT.with_name("hub.toml")).__enter__()


def test_a_second_daemon_on_the_same_state_is_refused(terminal, tmp_path, broker, listener):
    with pytest.raises(InputError, match="already in use"):
        Terminal(tmp_path, broker.url).__enter__()
    assert order(listener, "a", "set_weight", weight=0.5) == {"ok": True}
    assert json.loads(listener.latest[f"{ROOT}/status"]) == {"state": "online"}


def test_the_link_outlives_a_broker_that_dies_again_and_again(terminal, broker, listener):
    for number in range(3):
        terminal.request("/api/commands", {"type": "set_weight", "request_id": f"w{number}", "weight": number / 10})
        broker.kill()
        wait_until(lambda: not terminal.daemon.connected)
        broker.start()
        wait_until(lambda: terminal.daemon.connected)
    listener.wait(f"{ROOT}/plan", lambda plan: plan["weight"] == 0.2 and plan["revision"] > 3)
