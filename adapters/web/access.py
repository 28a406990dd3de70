"""Who may reach the dispatcher: this machine, or whoever holds a token."""

import hmac
import ipaddress
import re
from dataclasses import dataclass, field
from typing import Literal

from dispatcher.errors import InputError

ScreenKind = Literal["hall", "handlers"]


@dataclass(frozen=True)
class Access:
    """The address to listen on, the token that the API then asks for, and the tokens that only open screens."""

    host: str = "127.0.0.1"
    token: str | None = field(default=None, repr=False)
    screen_token: str | None = field(default=None, repr=False)
    handler_token: str | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if not self.token and not is_loopback(self.host):
            raise InputError(
                f"HTTP address {self.host or '0.0.0.0'} can be reached from other machines, so it needs a token: "
                "set DISPATCHER_HTTP__TOKEN or DISPATCHER_HTTP__TOKEN_FILE, or listen on 127.0.0.1"
            )
        tokens = [token for token in (self.token, self.screen_token, self.handler_token) if token]
        if tokens and not self.token:
            raise InputError("a screen's token needs http.token too, or its holder could send commands without any")
        if len(set(tokens)) < len(tokens):
            raise InputError("http.token, http.screen_token and http.handler_token must all differ")
        if not all(re.fullmatch(r"[!-~]+", token) for token in tokens):
            raise InputError("an HTTP token travels in a header, so it must be printable ASCII without spaces")

    def admits(self, offered: str | None) -> bool:
        """Whether a request with this bearer token, or with none, may use the API."""
        return not self.token or _matches(offered, self.token)

    def shows(self, screen: ScreenKind, offered: str | None) -> bool:
        """The token that can send commands opens no screen, so that nobody leaves it in one."""
        is_public = screen == "hall" and _matches(offered, self.screen_token)
        return not self.token or is_public or _matches(offered, self.handler_token)

    def answers_to(self, hostname: str) -> bool:
        """Whether to serve this `Host`. Without a token only loopback names pass, which stops DNS rebinding."""
        return bool(self.token) or is_loopback(hostname)


def _matches(offered: str | None, token: str | None) -> bool:
    return bool(token and hmac.compare_digest((offered or "").encode(), token.encode()))


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower().removesuffix(".") == "localhost"
