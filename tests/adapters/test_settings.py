import json
import logging
import os
from pathlib import Path

import pytest
import structlog

from adapters.logs import configure_logs
from adapters.settings import LogSettings, load_settings
from dispatcher.errors import InputError

EXAMPLE = Path(__file__).parents[2] / "config" / "settings.toml"


@pytest.fixture(autouse=True)
def plain_environment(monkeypatch):
    for name in [name for name in os.environ if name.startswith("DISPATCHER_")]:
        monkeypatch.delenv(name)


@pytest.fixture
def logs(capsys):
    handlers, level = logging.root.handlers[:], logging.root.level
    yield capsys
    structlog.reset_defaults()
    logging.captureWarnings(False)
    logging.root.handlers[:], logging.root.level = handlers, level


def test_the_example_shows_the_defaults():
    example = load_settings(EXAMPLE)
    assert example.airport.is_file()
    assert example.model_dump(exclude={"airport"}) == load_settings().model_dump(exclude={"airport"})


def test_flags_beat_the_environment_which_beats_the_file(tmp_path, monkeypatch):
    file = tmp_path / "settings.toml"
    file.write_text('clock = "feed"\n[broker]\nurl = "file"\nusername = "file"\nclient_id = "file"', encoding="utf-16")
    monkeypatch.setenv("DISPATCHER_BROKER__URL", "environment")
    monkeypatch.setenv("DISPATCHER_BROKER__USERNAME", "environment")
    monkeypatch.setenv("DISPATCHER_BROKER__PASSWORD", "1234")
    settings = load_settings(file, broker__url="flag", clock=None)
    broker = settings.broker
    assert (broker.url.get_secret_value(), broker.username, broker.client_id) == ("flag", "environment", "file")
    assert (settings.clock, broker.secret()) == ("feed", "1234")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[broker]\npasword = "hunter2"', "broker.pasword: no such setting"),
        ("history_days = nan", "history_days"),
        ('[http]\naddress = "hunter2"', "http.address: expected HOST:PORT"),
        ("clock = hunter2", "line 1"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_without_its_value(tmp_path, text, message):
    (tmp_path / "settings.toml").write_text(text)
    with pytest.raises(InputError, match=f"settings.toml: .*{message}") as refusal:
        load_settings(tmp_path / "settings.toml")
    assert "hunter2" not in str(refusal.value)


def test_a_mistake_in_the_environment_says_so(monkeypatch):
    monkeypatch.setenv("DISPATCHER_SEARCH__THREADS", "many")
    with pytest.raises(InputError, match=r"environment: search\.threads"):
        load_settings(EXAMPLE)


def test_each_airport_has_its_own_state_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    assert load_settings().state_folder("TRM") == tmp_path / "baggage-dispatcher" / "TRM"


def test_a_secret_is_struck_from_any_librarys_log(logs):
    configure_logs(LogSettings(format="json"), secrets=["hunter2"])
    logging.getLogger("library").error("sent hunter2", exc_info=ValueError("hunter2"))
    entry = json.loads(logs.readouterr().err)
    assert (entry["event"], entry["exception"]) == ("sent ***", "ValueError: ***")


def test_a_feed_cannot_steer_the_terminal_through_the_log(logs):
    configure_logs(LogSettings(format="console"))
    structlog.get_logger().warning("rejected", topic="\x1b[2J")
    assert r"topic='\x1b[2J'" in logs.readouterr().err


@pytest.mark.parametrize("secret", ["http.token", "broker.password", "postgresql.password"])
@pytest.mark.parametrize("way", ["empty file", "blank file", "empty value", "empty variable", "empty file variable"])
def test_a_secret_that_is_named_but_empty_is_refused(tmp_path, monkeypatch, secret, way):
    (tmp_path / "secret").write_text("" if way == "empty file" else "\ufeff \r\n")
    lines = {"file": f'{secret}_file = "secret"', "value": f'{secret} = ""', "variable": ""}
    (tmp_path / "settings.toml").write_text(lines[way.split()[-1]])
    if "variable" in way:
        monkeypatch.setenv(f"DISPATCHER_{secret.replace('.', '__')}{'_file' * ('file' in way)}".upper(), "")
    section = getattr(load_settings(tmp_path / "settings.toml"), secret.partition(".")[0])
    with pytest.raises(InputError, match=f"(empty.*{secret}|{secret}.*empty)"):
        section.secret()


def test_an_empty_variable_does_no_harm_where_the_secret_is_given_otherwise(tmp_path, monkeypatch):
    (tmp_path / "token").write_text("hunter2\r\n  \r\n")
    (tmp_path / "settings.toml").write_text('http.token_file = "token"\nbroker.password = "horse"')
    for name in "HTTP__TOKEN", "HTTP__TOKEN_FILE", "BROKER__PASSWORD", "NO_SUCH__TOKEN", "TOKEN":
        monkeypatch.setenv(f"DISPATCHER_{name}", "")
    settings = load_settings(tmp_path / "settings.toml")
    assert (settings.http.secret(), settings.broker.secret()) == ("hunter2", "horse")


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://ops:hunter%402@db:5433/bags",
        "postgres://ops@db:5433/bags?password=hunter@2&sslmode=require",
        "postgresql:///bags?host=db&port=5433&password=hunter%402",
    ],
)
def test_a_database_is_named_without_its_password(tmp_path, url):
    (tmp_path / "settings.toml").write_text(f'state = "{url}"')
    settings = load_settings(tmp_path / "settings.toml")
    address = settings.database()
    assert (str(address), address.parameters["password"]) == ("postgresql://db:5433/bags", "hunter@2")
    assert "hunter" not in repr(settings) + repr(address)
    assert set(address.secrets) == {"hunter@2", "hunter%402"}


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://ops:x@hunter@db/bags",
        "postgresql://ops:hunter/2@db/bags",
        "postgresql://ops:12/hunter@db/bags",
        "postgresql://ops:hunter/bags",
        "postgresql://ops:hunter%zz@db/bags",
        "postgresql://db?password=x@hunter/bags",
        "postgresql://db/bags?password=x&hunter",
        "postgresql://db/bags?pasword=hunter",
        "postgresql+psycopg://ops:hunter@db/bags",
        "postgresql:/ops:hunter@db/bags",
        "host=db password=hunter",
        "postgresql://ops:@db/hunter",
    ],
)
def test_a_mistyped_address_is_refused_without_being_shown(url):
    try:
        address = load_settings(state=url).database()
    except InputError as refusal:
        assert str(refusal).startswith("state: ")
        assert "hunter" not in str(refusal)
    else:
        pytest.fail(f"taken as {address}")


@pytest.mark.parametrize("place", ["db/bags", "one,two/bags", "/bags", "db/"])
def test_a_database_without_a_port_is_named_as_it_was_given(place):
    assert str(load_settings(state=f"postgresql://{place}").database()) == f"postgresql://{place}"


@pytest.mark.parametrize("url", ["postgresql://ops:@db/bags", "postgresql://ops@db/bags?password="])
def test_an_empty_password_in_an_address_is_refused_unless_a_setting_gives_one(url):
    with pytest.raises(InputError, match=r"^state: the password in the address is empty; .* leave it out$"):
        load_settings(state=url).database()
    settings = load_settings(state=url, postgresql={"password": "given"})
    assert settings.database().parameters["password"] == "given"


def test_each_host_of_a_database_may_have_its_port():
    parameters = load_settings(state="postgresql://one:5432,two:5433/bags").database().parameters
    assert (parameters["host"], parameters["port"]) == ("one,two", "5432,5433")
