"""A real Mosquitto with our configuration, secrets and access lists."""

import stat
import subprocess
from contextlib import ExitStack

import pytest

from adapters.daemon.clocks import WallClock
from tests.support.deployment import DEPLOY, TERMINAL, arrival, make_secrets, run
from tests.support.mosquitto import Listener, Mosquitto, wait_until
from tests.support.terminal import Terminal

TOPICS = "events", "events/aodb", "commands", "plan", "assignments/XX1", "replies/1", "rejected", "status"
WRITES = {
    "dispatcher": {"plan", "assignments/XX1", "replies/1", "rejected", "status"},
    "feed": {"events", "events/aodb"},
    "operator": {"commands"},
    "display": set(),
}


class Deployed(Mosquitto):
    """Our mosquitto.conf, with only its paths, its port and its user changed."""

    def __init__(self, folder):
        super().__init__(folder)
        self.secrets = make_secrets(folder, "TRM", "T-2")
        run("sh", DEPLOY / "mosquitto/accounts.sh", self.secrets / "mqtt", self.folder)
        config = self.folder / "mosquitto.conf"
        user = config.read_text().splitlines()[0]
        ours = (DEPLOY / "mosquitto/mosquitto.conf").read_text()
        ours = ours.replace("/mosquitto/data", "FOLDER").replace("/mosquitto/accounts", "FOLDER")
        ours = ours.replace("FOLDER", str(self.folder)).replace("listener 1883", f"listener {self.port} 127.0.0.1")
        config.write_text(f"{user}\n{ours}")

    def password_file(self, account):
        return self.secrets / "mqtt" / account

    def client(self, account, topic="#", session=""):
        listener = Listener(self.port, topic, session)
        listener.client.username_pw_set(account, self.password_file(account).read_text())
        return listener


@pytest.fixture
def broker(tmp_path):
    with Deployed(tmp_path) as started:
        yield started


def test_secrets_are_private_distinct_and_kept(tmp_path):
    def read(secrets):
        return {file: file.read_text() for file in secrets.rglob("*") if file.is_file()}

    first = read(make_secrets(tmp_path, "TRM"))
    both = read(make_secrets(tmp_path, "TRM", "HKG"))
    assert first.items() < both.items()
    assert len(set(both.values())) == len(both) == 16
    assert stat.S_IMODE((tmp_path / "secrets").stat().st_mode) == 0o700
    with pytest.raises(AssertionError, match="not an airport code"):
        make_secrets(tmp_path, "T 2")


@pytest.mark.parametrize("login", [[], ["-u", "feed-TRM", "-P", "mistyped"]])
def test_a_client_needs_its_password(broker, login):
    command = ["mosquitto_pub", "-h", "127.0.0.1", "-p", str(broker.port), "-t", "baggage/TRM/events", "-n", *login]
    assert "not authorised" in subprocess.run(command, capture_output=True, text=True, timeout=60).stderr
    assert broker.password_file("feed-TRM").read_text() not in (broker.folder / "passwords").read_text()


def test_each_role_writes_only_its_own_topics_of_its_own_terminal(broker):
    with broker.client("operator-TRM") as own, broker.client("operator-T-2") as other:
        for role in WRITES:
            with broker.client(f"{role}-TRM") as sender:
                for topic in TOPICS:
                    sender.publish(f"baggage/TRM/{topic}", role)
                    sender.publish(f"baggage/T-2/{topic}", role)
        # The broker delivers in order, so what has not arrived before these never will.
        for listener, code in (own, "TRM"), (other, "T-2"):
            listener.publish(f"baggage/{code}/commands", {"last": True})
            wait_until(lambda each=listener: each.messages and b"last" in each.messages[-1][1])
    allowed = {(f"baggage/TRM/{topic}", role.encode()) for role, topics in WRITES.items() for topic in topics}
    assert set(own.messages[:-1]) == allowed
    assert other.messages[:-1] == []


def test_a_long_backlog_waits_for_an_absent_dispatcher_over_a_restart(broker):
    with broker.client("dispatcher-TRM", "baggage/TRM/events/#", session="dispatcher-TRM"):
        pass
    with broker.client("feed-TRM") as feed:
        for number in range(4999):
            feed.client.publish("baggage/TRM/events", str(number), qos=1)
        feed.publish("baggage/TRM/events", "4999")
    broker.restart()
    with broker.client("dispatcher-TRM", "baggage/TRM/events/#", session="dispatcher-TRM") as returned:
        wait_until(lambda: len(returned.messages) >= 5000)
    assert [int(payload) for _, payload in returned.messages] == list(range(5000))


def test_two_terminals_run_on_one_broker_with_their_own_accounts(broker, tmp_path):
    with ExitStack() as stack:
        displays = {}
        for code, flight in ("TRM", "XX1"), ("T-2", "XX2"):
            (folder := tmp_path / code).mkdir()
            (airport := folder / "airport.toml").write_text(TERMINAL.read_text().replace('"TRM"', f'"{code}"'))
            login = {"username": f"dispatcher-{code}", "password_file": broker.password_file(f"dispatcher-{code}")}
            with broker.client(f"dispatcher-{code}") as earlier_run:
                earlier_run.publish(f"baggage/{code}/assignments/GONE", {"id": "GONE"}, retain=True)
            display = displays[code, flight] = stack.enter_context(broker.client(f"display-{code}"))
            stack.enter_context(Terminal(folder, broker.url, airport, WallClock, broker=login))
            display.wait(f"baggage/{code}/status", lambda status: status["state"] == "online", timeout=600)

        for (code, flight), display in displays.items():
            with broker.client(f"feed-{code}") as feed, broker.client(f"operator-{code}") as operator:
                feed.publish(f"baggage/{code}/events", [arrival(flight), {"type": "eta"}])
                assert feed.wait(f"baggage/{code}/rejected")
                operator.publish(f"baggage/{code}/commands", {"type": "set_weight", "request_id": "1", "weight": 0.5})
                assert operator.wait(f"baggage/{code}/replies/1")["ok"]
                assert operator.wait(f"baggage/{code}/alternatives")
            plan = display.wait(f"baggage/{code}/plan", lambda plan: plan["assignments"] and plan["weight"] == 0.5)
            assert [entry["flight"] for entry in plan["assignments"]] == [flight]
            assert display.wait(f"baggage/{code}/assignments/{plan['assignments'][0]['id']}")["flight"] == flight
            wait_until(lambda each=display, gone=f"baggage/{code}/assignments/GONE": each.latest.get(gone) == b"")
            assert {topic.split("/")[2] for topic in display.latest} == {"plan", "assignments", "status"}
            assert {topic.split("/")[1] for topic in display.latest} == {code}
