"""The daemon as a process: signals, a full disk, secrets and encryption."""

import json
import resource
import subprocess
import sys

import pytest

from benchmarks import chaos
from tests.support.daemon import Daemon
from tests.support.mosquitto import Mosquitto, require_program, wait_until
from tests.support.terminal import AIRPORT, ROOT, Terminal, assignment, entry_of, event, order, tell, wait_online


def test_a_restart_after_kill_has_everything(tmp_path, broker, listener):
    with Daemon(tmp_path, AIRPORT, broker.url, "--clock", "feed") as daemon:
        wait_online(listener)
        tell(listener, event("on_block", "XA1", 0), event("schedule", "XA2", 60), event("schedule", "XA3", 400))
        committed = listener.wait(assignment("XA1"))
        pinned, closed = [belt for belt in "123" if belt != committed["carousel"]][:2]
        assert order(listener, "a", "pin", id="XA2_2031-03-04", carousel=pinned)["ok"]
        assert order(listener, "b", "close", carousel=closed)["ok"]
        assert order(listener, "c", "set_weight", weight=0.55)["ok"]
        daemon.kill()
        listener.wait(f"{ROOT}/status", lambda status: status["state"] == "offline")
        tell(listener, event("schedule", "XA4", 90))

        daemon.start()
        plan = listener.wait(f"{ROOT}/plan", lambda plan: entry_of(plan, "XA4"))
        assert plan["weight"] == 0.55
        assert entry_of(plan, "XA1") == committed
        assert (entry_of(plan, "XA2")["state"], entry_of(plan, "XA2")["carousel"]) == ("pinned", pinned)
        assert "closed" in order(listener, "d", "pin", id="XA4_2031-03-04", carousel=closed)["error"]
        tell(listener, event("schedule", "XA5", 700, sent=300))
        listener.wait(assignment("XA3"))

        wait_online(listener)
        assert daemon.stop() == 0
        listener.wait(f"{ROOT}/status", lambda status: status["state"] == "offline")
    assert all(json.loads(line)["event"] for line in daemon.log().splitlines())


def test_a_short_fault_run_loses_nothing(tmp_path):
    outcome = chaos.run(tmp_path, AIRPORT, chaos.generated_day(AIRPORT, flights=16), {"kill": 2, "broker": 1}, seed=1)
    assert outcome.is_clean, outcome
    assert outcome.commitments.seen > 12


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux limits another process's file size")
def test_on_a_full_disk_nothing_is_acknowledged_or_published(tmp_path, broker, listener):
    def limit_files(size):
        resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    with Daemon(tmp_path, AIRPORT, broker.url, "--clock", "feed") as daemon:
        wait_online(listener)
        limit_files(1)
        tell(listener, event("on_block", "XA1", 0))
        wait_until(lambda: "Cannot write" in daemon.request("/readyz")[1])
        assert daemon.request("/api/commands", {"type": "set_weight", "request_id": "w", "weight": 0.9})[0] == 409
        listener.wait(f"{ROOT}/status", lambda status: status["state"] == "offline")
        assert assignment("XA1") not in listener.latest
        limit_files(resource.RLIM_INFINITY)
        listener.wait(assignment("XA1"))
        wait_online(listener)

        limit_files(1)
        tell(listener, event("on_block", "XA2", 0))
        wait_until(lambda: "Cannot write" in daemon.request("/readyz")[1])
    with Terminal(tmp_path, broker.url):
        assert listener.wait(assignment("XA2"))["state"] == "committed"


def test_sigterm_ends_it_while_it_compiles(tmp_path, broker):
    with Daemon(tmp_path, AIRPORT, broker.url, env={"HGGLS_CACHE_DIR": str(tmp_path / "cache")}) as daemon:
        wait_until(lambda: "Compiling the search" in daemon.log())
        assert daemon.stop() == 0
    assert '"online"' not in daemon.log()


def test_a_password_opens_the_broker_and_never_reaches_the_log(tmp_path):
    passwords, secret = tmp_path / "passwords", "correct-horse@battery"
    subprocess.run([require_program("mosquitto_passwd"), "-b", "-c", passwords, "dispatcher", secret], check=True)
    with Mosquitto(tmp_path, f"allow_anonymous false\npassword_file {passwords}") as broker:
        url = broker.url.replace("//", "//dispatcher:correct-horse%40battery@")
        environment = {"DISPATCHER_LOG__LEVEL": "debug", "DISPATCHER_HTTP__TOKEN": "staple-token"}
        with Daemon(tmp_path, AIRPORT, url, env=environment) as daemon:
            wait_until(lambda: daemon.request("/readyz")[0] == 200)
            broker.stop()
            wait_until(lambda: "No connection to the broker" in daemon.log())
        assert not any(word in daemon.log() + daemon.output() for word in ("horse", "staple"))
        broker.start()
        with Terminal(tmp_path, broker.url, broker={"username": "dispatcher", "password": "wrong"}) as terminal:
            assert "Not authorized" in wait_until(lambda: terminal.faults().get("broker"))


def certificate(folder, name, signer=None):
    files = {"cert_file": folder / f"{name}.pem", "key_file": folder / f"{name}.key"}
    command = [require_program("openssl"), "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256"]
    command += ["-nodes", "-subj", f"/CN={name}", "-out", files["cert_file"], "-keyout", files["key_file"]]
    if signer:
        command += ["-CA", signer["cert_file"], "-CAkey", signer["key_file"], "-addext", "subjectAltName=IP:127.0.0.1"]
    else:
        command += ["-addext", "keyUsage=keyCertSign"]
    subprocess.run(command, check=True, capture_output=True)
    return files


def test_tls_with_a_client_certificate(tmp_path):
    authority = certificate(tmp_path, "authority")
    server, client = (certificate(tmp_path, name, authority) for name in ("server", "dispatcher"))
    config = (
        f"cafile {authority['cert_file']}\ncertfile {server['cert_file']}\nkeyfile {server['key_file']}\n"
        "require_certificate true\nuse_identity_as_username true"
    )
    with Mosquitto(tmp_path, config) as broker:
        url = broker.url.replace("mqtt:", "mqtts:")
        with Terminal(tmp_path, url, broker={"ca_file": authority["cert_file"], **client}) as terminal:
            wait_until(lambda: terminal.request("/readyz")[0] == 200)
        with Terminal(tmp_path, url, broker=client) as terminal:
            assert "CERTIFICATE_VERIFY_FAILED" in wait_until(lambda: terminal.faults().get("broker"))
        with Terminal(tmp_path, url, broker={"ca_file": authority["cert_file"]}) as terminal:
            wait_until(lambda: terminal.faults().get("broker"))
            assert terminal.request("/readyz")[0] == 503


def test_it_does_not_start_with_an_empty_token_file(tmp_path):
    (tmp_path / "token").touch()
    environment = {"DISPATCHER_HTTP__TOKEN_FILE": str(tmp_path / "token"), "DISPATCHER_BROKER__EMBEDDED_PORT": "0"}
    refusal = pytest.raises(RuntimeError, match=r"status 2:\n.*token: the file is empty")
    with refusal, Daemon(tmp_path, AIRPORT, None, env=environment):
        pass
