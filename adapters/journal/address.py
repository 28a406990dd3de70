"""The address of a PostgreSQL database. It may hold passwords, so it is never shown as it was given."""

import re
from dataclasses import dataclass, field
from importlib.util import find_spec
from typing import Self
from urllib.parse import quote, unquote

from dispatcher.errors import InputError

# libpq ends the user and password at the first @, unless a / comes before it.
_ACCOUNT = r"(?:[^@/:?]*(?::(?P<password>[^@/]*))?@|(?![^/]*@))"
_URL = re.compile(rf"postgres(?:ql)?://{_ACCOUNT}(?P<hosts>[^@/?]*)(?:/[^@?]*)?(?:\?.*)?")
_HOST = re.compile(r"(\[[^\]]*\]|[^:]*)(:\d{0,5})?")
_EXPECTED = (
    "state: expected a folder, or postgresql://USER@HOST[:PORT]/DATABASE with libpq's parameters after a ?. "
    "In a password, write @ as %40, / as %2F, & as %26 and % as %25"
)


@dataclass(frozen=True)
class DatabaseAddress:
    parameters: dict[str, str] = field(repr=False)
    """libpq's connection parameters."""

    @classmethod
    def parse(cls, url: str, password: str | None = None) -> Self:
        """Refuses a URL in which part of a password could pass for a host or a name, as errors would then show it."""
        parts = _URL.fullmatch(url.strip())
        if not (parts and all(map(_HOST.fullmatch, parts["hosts"].split(",")))):
            raise InputError(_EXPECTED)
        if find_spec("psycopg") is None:
            raise InputError(
                "state: a PostgreSQL address needs the extra `postgresql`: pip install 'baggage-dispatcher[postgresql]'"
            )
        import psycopg

        try:
            parameters = {key: str(value) for key, value in psycopg.conninfo.conninfo_to_dict(parts[0]).items()}
        except (psycopg.Error, UnicodeError):  # its message quotes the URL
            raise InputError(_EXPECTED) from None
        if password:
            parameters["password"] = password
        elif "" in (parts["password"], parameters.get("password")):
            raise InputError("state: the password in the address is empty; fill it in, or leave it out")
        return cls(parameters)

    def __str__(self) -> str:
        host, port, name = (self.parameters.get(key, "") for key in ("host", "port", "dbname"))
        return f"postgresql://{host}:{port}/{name}" if port.strip(",") else f"postgresql://{host}/{name}"

    @property
    def secrets(self) -> list[str]:
        passwords = [value for key, value in self.parameters.items() if "password" in key or "secret" in key]
        return [*{form for each in passwords if each for form in (each, quote(each, safe=""), unquote(each))}]
