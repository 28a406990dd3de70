"""Who may reach the dispatcher: this machine, or whoever holds the token."""

import hmac
import ipaddress
import re
from dataclasses import dataclass, field

from dispatcher.errors import InputError


@dataclass(frozen=True)
class Access:
    """The address to listen on, and the token that the API then asks for."""

    host: str = "127.0.0.1"
    token: str | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if not self.token and not is_loopback(self.host):
            raise InputError(
                f"HTTP address {self.host or '0.0.0.0'} can be reached from other machines, so it needs a token: "
                "set DISPATCHER_HTTP__TOKEN or DISPATCHER_HTTP__TOKEN_FILE, or listen on 127.0.0.1"
            )
        if self.token and not re.fullmatch(r"[!-~]+", self.token):
            raise InputError("the HTTP token travels in a header, so it must be printable ASCII without spaces")

    def admits(self, offered: str | None) -> bool:
        """Whether a request with this bearer token, or with none, may use the API."""
        return not self.token or hmac.compare_digest((offered or "").encode(), self.token.encode())

    def answers_to(self, hostname: str) -> bool:
        """Whether to serve this `Host`. Without a token only loopback names pass, which stops DNS rebinding."""
        return bool(self.token) or is_loopback(hostname)


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower().removesuffix(".") == "localhost"
