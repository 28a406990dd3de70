"""A broker's address, credentials and TLS settings."""

import logging
import socket
import ssl
from dataclasses import dataclass, field
from typing import Any, Self
from urllib.parse import unquote, urlsplit

import aiomqtt

from adapters.mqtt.client import Client
from adapters.settings import BrokerSettings
from dispatcher.errors import InputError

_ENCRYPTED = {"mqtt": False, "tcp": False, "mqtts": True, "ssl": True, "tls": True}
_KEEPALIVE_SECONDS = 15


@dataclass(frozen=True)
class Endpoint:
    host: str
    port: int
    username: str | None = None
    password: str | None = field(default=None, repr=False)
    tls: ssl.SSLContext | None = None
    protocol: aiomqtt.ProtocolVersion = aiomqtt.ProtocolVersion.V5

    @classmethod
    def from_settings(cls, settings: BrokerSettings) -> Self:
        if settings.url is None:
            raise InputError("no broker: give --broker, DISPATCHER_BROKER__URL, or `broker.url` in the settings file")
        text = settings.url.get_secret_value().strip()
        try:
            url = urlsplit(text if "://" in text else f"mqtt://{text}")
            encrypted, port = _ENCRYPTED[url.scheme], url.port
            host = (url.hostname or "").encode("idna").decode()
        except (KeyError, ValueError):
            host = ""
        # An @ behind the host means that a password was cut in two, and that part of it passes for the host.
        if not host or "@" in url.path + url.query + url.fragment:
            # The URL is left out of the message, since it may hold a password.
            raise InputError(
                "broker URL: expected mqtt://HOST[:PORT] or mqtts://HOST[:PORT]. "
                "In a password, write / as %2F, ? as %3F and # as %23"
            )
        if not encrypted and (settings.ca_file or settings.cert_file or settings.key_file):
            raise InputError("broker URL: certificates are set, but mqtt:// is not encrypted; use mqtts://")
        username = settings.username or unquote(url.username or "") or None
        password = settings.secret() or unquote(url.password or "") or None
        if url.password is not None and not (password or "").strip():
            raise InputError("broker URL: the password after the colon is empty; fill it in, or leave the colon out")
        if password and not username:
            raise InputError("broker.username: a password is set, but no user name")
        tls = _tls_context(settings) if encrypted else None
        return cls(host, port or (8883 if encrypted else 1883), username, password, tls)

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{'mqtts' if self.tls else 'mqtt'}://{host}:{self.port}"

    def client(self, **options: Any) -> Client:
        """A client that is not connected yet. It speaks MQTT 3.1.1 unless `options` say otherwise."""
        client = Client(
            self.host,
            self.port,
            username=self.username,
            password=self.password,
            tls_context=self.tls,
            keepalive=_KEEPALIVE_SECONDS,
            logger=logging.getLogger("mqtt"),
            socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
            **options,
        )
        client.pending_calls_threshold = 10_000
        return client


def _tls_context(settings: BrokerSettings) -> ssl.SSLContext:
    if settings.key_file and not settings.cert_file:
        raise InputError("broker.cert_file: a key file is set, but no certificate")
    try:
        context = ssl.create_default_context(cafile=settings.ca_file)
    except OSError as error:
        raise InputError(f"{settings.ca_file}: cannot be read as PEM certificates: {error.strerror}") from None
    if settings.cert_file:
        try:
            # Without a password of ours, OpenSSL would ask for one on the terminal.
            context.load_cert_chain(settings.cert_file, settings.key_file, password="")
        except OSError as error:
            files = " and ".join(str(file) for file in (settings.cert_file, settings.key_file) if file)
            raise InputError(f"{files}: not a PEM certificate with its unencrypted key: {error.strerror}") from None
    return context
