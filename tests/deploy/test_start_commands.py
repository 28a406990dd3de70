"""Each service's own start command, as its user, on a read-only root with only its declared mounts.

This machine's programs stand in for the images, and free loopback ports for the services' own.
"""

import json
import re
import shlex
import shutil
import socket
from contextlib import ExitStack

import pytest

import hggls
from hggls.native.cache import cache_folder
from tests.support.daemon import DISPATCHER, FRUGAL, request
from tests.support.deployment import DEPLOY, TERMINAL, make_secrets, read_yaml, require, run
from tests.support.mosquitto import free_port, wait_until
from tests.support.postgresql import PASSWORD
from tests.support.sandbox import Sandbox, copy_cache

SERVICES = read_yaml("compose.yaml")["services"]
PAIR = read_yaml("compose.standby.yaml")["services"]
DOCKERFILE = (DEPLOY / "Dockerfile").read_text()
NOBODY = 65534  # the user of Prometheus's image
ANY_PORT = {"DISPATCHER_HTTP__ADDRESS": "127.0.0.1:0"}


def container(folder, deploy, service, user):
    sandbox = Sandbox(folder, user)
    assert service["read_only"]
    for entry in service.get("tmpfs", ()):
        sandbox.volume(entry.partition(":")[0])
    sandbox.mount_python_again()
    for source, target, *mode in (volume.split(":") for volume in service["volumes"]):
        if source.startswith("."):
            sandbox.mount((DEPLOY if source.startswith("..") else deploy) / source, target, writable=mode != ["ro"])
        else:
            sandbox.volume(target)
    return sandbox


@pytest.fixture(scope="module")
def deploy(tmp_path_factory):
    """A copy of deploy/ with its secrets."""
    folder = shutil.copytree(
        DEPLOY, tmp_path_factory.mktemp("copy") / "deploy", ignore=shutil.ignore_patterns("secrets")
    )
    run("sh", folder / "make-secrets.sh", "TRM")
    (folder / "secrets" / "postgresql").write_text(PASSWORD)
    return folder


@pytest.fixture(scope="module")
def broker_url(deploy):
    require("mosquitto_passwd")
    service, port, config = SERVICES["mosquitto"], free_port(), deploy / "mosquitto" / "mosquitto.conf"
    config.write_text(config.read_text().replace("listener 1883", f"listener {port} 127.0.0.1"))
    sandbox = container(deploy.parent, deploy, service, int(service["user"].partition(":")[0]))
    with sandbox.running([*service["entrypoint"], *service["command"]], service.get("environment", {})) as printed:

        def is_listening():
            printed("")
            with socket.socket() as probe:
                return probe.connect_ex(("127.0.0.1", port)) == 0

        wait_until(is_listening, what="Mosquitto to listen")
        yield f"mqtt://127.0.0.1:{port}"


def dispatcher_container(stack, folder, deploy, service, **environment):
    """Returns a function that waits for its output."""
    hggls.warm_up()
    folder.mkdir()
    image = dict(re.findall(r"((?:DISPATCHER|HGGLS)_\w+)=(\S+)", DOCKERFILE))
    ours = {name: re.sub(r"\$\{\w+:-(.*)\}", r"\1", value) for name, value in service["environment"].items()}
    sandbox = container(folder, deploy, service, int(re.search(r"^USER (\d+)", DOCKERFILE, re.MULTILINE)[1]))
    compiled = copy_cache(cache_folder(), folder / "compiled")
    run("chmod", "-R", "a+rX", compiled)
    sandbox.mount(compiled, image["HGGLS_CACHE_DIR"])
    program, arguments = map(json.loads, re.findall(r"^(?:ENTRYPOINT|CMD) (.*)", DOCKERFILE, re.MULTILINE))
    assert program == ["dispatcher"]
    return stack.enter_context(sandbox.running([*DISPATCHER, *arguments], image | ours | ANY_PORT | environment))


def readiness(printed):
    return request(re.search(r"Console: (\S+)", printed("Console: "))[1] + "readyz")


def test_the_broker_and_the_dispatcher_start_in_their_containers(tmp_path, deploy, broker_url):
    with ExitStack() as stack:
        service = SERVICES["dispatcher-trm"]
        printed = dispatcher_container(stack, tmp_path / "a", deploy, service, DISPATCHER_BROKER__URL=broker_url)
        assert "Compiling" not in printed('"online"')
        assert readiness(printed)[0] == 200


def test_prometheus_starts_in_its_container(tmp_path, deploy):
    require("prometheus")
    sandbox = container(tmp_path, deploy, SERVICES["prometheus"], NOBODY)
    with sandbox.running(["prometheus", *SERVICES["prometheus"]["command"]], {}, network=False) as printed:
        assert "level=error" not in printed("Server is ready")


def test_the_unit_and_the_second_container_make_a_pair(tmp_path, deploy, broker_url, database_url):
    unit = "".join((DEPLOY / "systemd" / name).read_text() for name in ("dispatcher@.service", "standby.conf"))
    for specifier, value in ("%i", "TRM"), ("%S", "/var/lib"), ("%C", "/var/cache"), ("%d", "/run/credentials/unit"):
        unit = unit.replace(specifier, value)

    def values(key):
        return re.findall(rf"^{key}=(.*)", unit, re.MULTILINE)

    hggls.warm_up()
    sandbox, secrets = Sandbox(tmp_path, 61234), deploy / "secrets"
    assert values("PrivateTmp") == ["yes"]
    sandbox.volume("/tmp")
    sandbox.mount_python_again()
    sandbox.volume(f"/var/lib/{values('StateDirectory')[0]}")
    sandbox.volume(f"/var/cache/{values('CacheDirectory')[0]}", holding=cache_folder())
    sandbox.mount(TERMINAL, "/etc/dispatcher/TRM/airport.toml")
    sandbox.mount(DEPLOY / "systemd" / "settings.toml", "/etc/dispatcher/TRM/settings.toml")
    sources = {"mqtt-password": "mqtt/dispatcher-TRM", "http-token": "http/TRM", "postgresql-password": "postgresql"}
    for name, _ in (line.split(":") for line in values("LoadCredential")):
        sandbox.mount(secrets / sources[name], f"/run/credentials/unit/{name}")
    servers = {"DISPATCHER_BROKER__URL": broker_url, "DISPATCHER_STATE": database_url.replace(f":{PASSWORD}", "")}
    environment = dict(line.split("=", 1) for line in values("Environment")) | FRUGAL | ANY_PORT | servers
    with ExitStack() as stack:
        command = [*DISPATCHER, *shlex.split(values("ExecStart")[0])[1:]]
        pair = [stack.enter_context(sandbox.running(command, environment))]
        pair.append(dispatcher_container(stack, tmp_path / "b", deploy, PAIR["dispatcher-trm-b"], **servers))

        def answers():
            return sorted((status, json.loads(text)["role"]) for status, text in map(readiness, pair))

        wait_until(lambda: answers() == [(200, "leader"), (503, "standby")], what="a leader and a standby")


def test_the_broker_does_not_start_with_an_empty_password(tmp_path):
    secrets = make_secrets(tmp_path, "TRM") / "mqtt"
    (secrets / "operator-TRM").write_text("\n")
    with pytest.raises(AssertionError, match="operator-TRM is empty"):
        run("sh", DEPLOY / "mosquitto" / "accounts.sh", secrets, tmp_path)
