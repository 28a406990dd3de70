import pytest

from adapters.mqtt.endpoint import Endpoint
from adapters.settings import BrokerSettings
from dispatcher.errors import InputError


def endpoint(url, **settings):
    return Endpoint.from_settings(BrokerSettings(url=url, **settings))


@pytest.mark.parametrize(
    ("url", "shown"),
    [
        ("localhost", "mqtt://localhost:1883"),
        ("127.0.0.1:1999", "mqtt://127.0.0.1:1999"),
        ("tcp://[::1]:1999/", "mqtt://[::1]:1999"),
        ("MQTTS://user:secret@broker.example", "mqtts://broker.example:8883"),
    ],
)
def test_a_url_is_shown_without_its_password(url, shown):
    assert str(endpoint(url)) == shown
    assert "secret" not in repr(endpoint(url))


def test_a_password_file_may_end_in_a_line_break(tmp_path):
    (tmp_path / "password").write_bytes(b"\xef\xbb\xbf s3cret \r\n")
    assert endpoint("localhost", username="u", password_file=tmp_path / "password").password == " s3cret "


@pytest.mark.parametrize("url", ["http://u:secret@host", "mqtt://u:secret@host:port", "mqtt://u:secret@", "a..b", " "])
def test_a_bad_url_is_refused_without_being_quoted(url):
    with pytest.raises(InputError, match="expected mqtt://") as refusal:
        endpoint(url)
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize("password", ["12/secret", "12?secret", "#secret", "a@secret/b"])
def test_no_part_of_a_password_passes_for_the_host(password):
    with pytest.raises(InputError, match="write / as %2F") as refusal:
        endpoint(f"mqtt://u:{password}@localhost")
    assert "secret" not in str(refusal.value)


def test_a_blank_password_in_the_url_is_refused():
    with pytest.raises(InputError, match="is empty"):
        endpoint("mqtt://u: @localhost")


def test_certificates_are_never_ignored(tmp_path):
    with pytest.raises(InputError, match="use mqtts"):
        endpoint("mqtt://localhost", ca_file=tmp_path / "ca.pem")
    with pytest.raises(InputError, match=r"ca\.pem: cannot be read"):
        endpoint("mqtts://localhost", ca_file=tmp_path / "ca.pem")
