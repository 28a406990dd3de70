"""The compose file, the Dockerfile and the systemd unit, as far as they can be checked without running them."""

import re
import sys
from pathlib import Path

import pytest

from adapters.settings import load_settings
from tests.support.deployment import DEPLOY, dashboard, make_secrets, read_yaml, run

SERVICES = read_yaml("compose.yaml")["services"]
UNIT = (DEPLOY / "systemd/dispatcher@.service").read_text()
DOCKERFILE = (DEPLOY / "Dockerfile").read_text()


def mounts(service):
    """Path in the container to source."""
    return {target: source for source, target, *_ in (volume.split(":") for volume in service["volumes"])}


def test_everything_that_compose_mounts_exists_once_the_secrets_are_made(tmp_path):
    make_secrets(tmp_path, "TRM")
    for source in (source for service in SERVICES.values() for source in mounts(service).values()):
        if source.startswith("."):
            assert ((tmp_path if source.startswith("./secrets") else DEPLOY) / source).exists(), source
        else:
            assert source in read_yaml("compose.yaml")["volumes"]


def test_the_services_find_each_other():
    targets = read_yaml("prometheus/prometheus.yml")["scrape_configs"][0]["static_configs"][0]["targets"]
    assert targets == [f"{name}:8080" for name in SERVICES if name.startswith("dispatcher-")]
    source = read_yaml("grafana/provisioning/datasources/prometheus.yml")["datasources"][0]
    assert source["url"] == "http://prometheus:9090"
    provider = read_yaml("grafana/provisioning/dashboards/dispatcher.yml")["providers"][0]
    assert mounts(SERVICES["grafana"])[provider["options"]["path"]] == "./grafana/dashboards"
    for client, server in ("dispatcher-trm", "mosquitto"), ("prometheus", "dispatcher-trm"), ("grafana", "prometheus"):
        assert set(SERVICES[client]["networks"]) & set(SERVICES[server]["networks"])


def test_compose_opens_no_port_to_the_network():
    assert all(port.startswith("127.0.0.1:") for service in SERVICES.values() for port in service["ports"])


def test_the_container_gets_settings_that_point_at_its_mounts(monkeypatch):
    service = SERVICES["dispatcher-trm"]
    for name, value in [*re.findall(r"(DISPATCHER_\w+)=(\S+)", DOCKERFILE), *service["environment"].items()]:
        monkeypatch.setenv(name, re.sub(r"\$\{\w+:-(.*)\}", r"\1", value))
    settings = load_settings()
    paths = settings.airport, settings.state, settings.broker.password_file, settings.http.token_file
    paths += settings.http.screen_token_file, settings.http.handler_token_file
    assert set(map(str, paths)) == mounts(service).keys()
    assert mounts(service)[str(settings.broker.password_file)].endswith(settings.broker.username)
    assert (settings.http.host, settings.http.ports) == ("0.0.0.0", (8080,))


def test_the_unit_gets_settings_that_point_at_its_credentials(monkeypatch):
    for name, value in re.findall(r"^Environment=(\w+)=(.*)", UNIT, re.MULTILINE):
        monkeypatch.setenv(name, value)
    settings = load_settings(DEPLOY / "systemd/settings.toml")
    credentials = re.findall(r"^LoadCredential=(.*):", UNIT, re.MULTILINE)
    assert [settings.broker.password_file, settings.http.token_file] == [Path("%d", name) for name in credentials]
    assert f"StateDirectory={settings.state.relative_to('%S')}\n" in UNIT


@pytest.fixture
def unit(tmp_path):
    path = tmp_path / "dispatcher@TRM.service"
    path.write_text(UNIT.replace("/opt/dispatcher/bin/dispatcher", sys.executable))
    return path


def test_systemd_understands_every_line_of_the_unit(unit):
    assert unit.name not in run("systemd-analyze", "verify", unit)


def test_systemd_rates_the_unit_as_well_confined(unit):
    assert "OK" in run("systemd-analyze", "security", "--offline=true", "--threshold=15", unit).splitlines()[-1]


def test_the_panels_of_the_dashboard_do_not_overlap():
    places = [panel["gridPos"] for panel in dashboard()["panels"]]
    cells = [(at["x"] + x, at["y"] + y) for at in places for x in range(at["w"]) for y in range(at["h"])]
    assert len(set(cells)) == len(cells)
    assert max(x for x, _ in cells) < 24
