"""The daemon's settings. Flags win over the environment, and the environment over the settings file."""

import os
import re
import tomllib
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, SecretStr, ValidationError, field_validator
from pydantic_settings import BaseSettings, EnvSettingsSource, PydanticBaseSettingsSource, SettingsConfigDict
from pydantic_settings import SettingsError as UnreadableEnvironment

from adapters.journal.address import DatabaseAddress
from adapters.text_file import read_text
from dispatcher.airport.section import Section
from dispatcher.errors import InputError
from dispatcher.planning import Tuning
from dispatcher.rolling import Timing
from dispatcher.validation import WORD

_FILE_LIMIT = 1_000_000
_SECRET_VARIABLE = re.compile(r"DISPATCHER_(\w*(?:TOKEN|PASSWORD))(?:_FILE)?", re.IGNORECASE)
_NO_FOLDER = re.compile(r"://|^\s*postgres(ql)?:|\bpassword\s*=", re.IGNORECASE)


class BrokerSettings(Section):
    url: SecretStr | None = None  # it may hold a password
    username: str | None = None
    password: SecretStr | None = None
    password_file: Path | None = None
    ca_file: Path | None = None
    cert_file: Path | None = None
    key_file: Path | None = None
    client_id: str | None = None
    embedded_port: int = Field(1883, ge=0, le=65535)

    def secret(self) -> str | None:
        return _secret("broker.password", self.password, self.password_file)


class HttpSettings(Section):
    address: str | None = None
    token: SecretStr | None = None
    token_file: Path | None = None
    screen_token: SecretStr | None = None
    screen_token_file: Path | None = None
    handler_token: SecretStr | None = None
    handler_token_file: Path | None = None

    @field_validator("address")
    @classmethod
    def _has_port(cls, address: str) -> str:
        port = address.rpartition(":")[2]
        if not (port.isascii() and port.isdigit() and int(port) <= 65535):
            raise ValueError("expected HOST:PORT, such as 127.0.0.1:8080")
        return address

    @property
    def host(self) -> str:
        return (self.address or "").rpartition(":")[0].strip("[]") or "127.0.0.1"

    @property
    def ports(self) -> tuple[int, ...]:
        """The ports to try. One that was asked for is the only one; the default gives way to any free one."""
        return (int(self.address.rpartition(":")[2]),) if self.address else (8080, 0)

    def secret(self) -> str | None:
        return _secret("http.token", self.token, self.token_file)

    def secrets(self) -> tuple[str | None, str | None, str | None]:
        """The tokens for everything, for the passengers' screens, and for the handlers'."""
        return (
            self.secret(),
            _secret("http.screen_token", self.screen_token, self.screen_token_file),
            _secret("http.handler_token", self.handler_token, self.handler_token_file),
        )


class SearchSettings(Section):
    threads: int | None = Field(None, ge=1, le=256)
    first_seconds: float = Field(0.1, gt=0, le=0.8)
    budget_seconds: float = Field(180, ge=0)
    stall_seconds: float = Field(5, gt=0)
    hang_seconds: float = Field(3, gt=0)


class PostgresqlSettings(Section):
    password: SecretStr | None = None
    password_file: Path | None = None
    takeover_seconds: float = Field(6, ge=1, le=600)

    def secret(self) -> str | None:
        return _secret("postgresql.password", self.password, self.password_file)


class LogSettings(Section):
    format: Annotated[Literal["auto", "json", "console"], WORD] = "auto"
    level: Annotated[Literal["debug", "info", "warning", "error"], WORD] = "info"


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="DISPATCHER_", env_nested_delimiter="__", env_ignore_empty=True, frozen=True, allow_inf_nan=False
    )

    airport: Path | None = None
    state: Path | SecretStr | None = None
    """A folder, or the address of a database, which may hold a password."""
    clock: Annotated[Literal["wall", "feed"], WORD] = "wall"
    history_days: float = Field(35, gt=0, le=3650)
    silent_feed_minutes: float = Field(15, gt=0)
    publish_aidx: bool = False
    broker: BrokerSettings = BrokerSettings()
    http: HttpSettings = HttpSettings()
    postgresql: PostgresqlSettings = PostgresqlSettings()
    search: SearchSettings = SearchSettings()
    planning: Tuning = Tuning()
    timing: Timing = Timing()
    log: LogSettings = LogSettings()

    @field_validator("state", mode="before")
    @classmethod
    def _folder_or_address(cls, state: object) -> object:
        if not isinstance(state, str):
            return state
        return SecretStr(state) if _NO_FOLDER.search(state) else Path(state)

    @classmethod
    def settings_customise_sources(
        cls, settings_cls: type[BaseSettings], init_settings: PydanticBaseSettingsSource, *_: Any, **__: Any
    ) -> tuple[PydanticBaseSettingsSource, ...]:
        # `load_settings` lays the sources over each other itself, so that an error can name its source.
        return (init_settings,)

    def airport_file(self) -> Path:
        if self.airport is None:
            raise InputError("no airport file: give --airport, DISPATCHER_AIRPORT, or `airport` in the settings file")
        return self.airport

    def state_folder(self, airport_code: str) -> Path:
        if isinstance(self.state, Path):  # a service's user may have no home
            return self.state
        home = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state")
        return home / "baggage-dispatcher" / airport_code

    def database(self) -> DatabaseAddress | None:
        """Where the journal is, unless it is in a folder."""
        if isinstance(self.state, SecretStr):
            return DatabaseAddress.parse(self.state.get_secret_value(), self.postgresql.secret())
        return None


def load_settings(path: Path | None = None, **flags: Any) -> Settings:
    """`flags` are named as in the environment, such as `broker__url`. Those that are None were not given."""
    layers = {"empty variables": _empty_secrets()}
    if path:
        layers[str(path)] = _from_file(path)
    layers["environment"] = _from_environment()
    layers["command line"] = _from_flags(flags)
    merged: dict[str, Any] = {}
    for source, layer in layers.items():
        merged = _overlay(merged, layer)
        settings = _validate(merged, source)
    return settings


def _from_file(path: Path) -> dict[str, Any]:
    try:
        return _anchor_paths(tomllib.loads(read_text(path, _FILE_LIMIT)), path.parent)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: not valid TOML: {error}") from None


def _anchor_paths(table: dict[str, Any], folder: Path) -> dict[str, Any]:
    def anchored(key: str, value: Any) -> Any:
        if isinstance(value, dict):
            return _anchor_paths(value, folder)
        if not isinstance(value, str) or (key == "state" and _NO_FOLDER.search(value)):
            return value
        is_path = key in ("airport", "state") or key.endswith("_file")
        return folder / os.path.expanduser(value) if is_path else value

    return {key: anchored(key, value) for key, value in table.items()}


def _from_environment() -> dict[str, Any]:
    try:
        return EnvSettingsSource(Settings)()
    except UnreadableEnvironment:
        raise InputError(
            "environment: a variable names a whole section; add its key after two underscores, "
            "as in DISPATCHER_BROKER__URL"
        ) from None


def _empty_secrets() -> dict[str, Any]:
    """An empty variable counts as unset. One that names a secret is kept, to be refused if nothing else gives it."""
    variables = (_SECRET_VARIABLE.fullmatch(name) for name, value in os.environ.items() if not value)
    named = _from_flags({variable[1].lower(): "" for variable in variables if variable})
    return {
        section: {key: "" for key in named[section] if key in type(field.default).model_fields}
        for section, field in Settings.model_fields.items()
        if isinstance(field.default, Section) and section in named
    }


def _from_flags(flags: dict[str, Any]) -> dict[str, Any]:
    layer: dict[str, Any] = {}
    for name, value in flags.items():
        if value is not None:
            section, _, key = name.rpartition("__")
            (layer.setdefault(section, {}) if section else layer)[key] = value
    return layer


def _overlay(under: dict[str, Any], over: dict[str, Any]) -> dict[str, Any]:
    sections = {key for key in over if isinstance(over[key], dict) and isinstance(under.get(key), dict)}
    return under | over | {key: _overlay(under[key], over[key]) for key in sections}


def _validate(values: dict[str, Any], source: str) -> Settings:
    try:
        return Settings.model_validate(values)
    except ValidationError as error:
        # The value is left out of the message, since it may be a secret.
        mistakes = (
            f"{'.'.join(map(str, mistake['loc']))}: "
            + ("no such setting" if mistake["type"] == "extra_forbidden" else mistake["msg"])
            for mistake in error.errors()
        )
        raise InputError(f"{source}: {'; '.join(mistakes)}".replace("Value error, ", "")) from None


def _secret(name: str, value: SecretStr | None, file: Path | None) -> str | None:
    """None if it is not named. An empty one is refused, since it would leave open what it was meant to guard."""
    if value is not None and value.get_secret_value().strip():
        return value.get_secret_value()
    if file:
        # Blank lines are no part of it, but a password may begin or end with a space.
        if not (text := "\n".join(line for line in read_text(file, _FILE_LIMIT).split("\n") if line.strip())):
            raise InputError(f"{file}: the file is empty; write the secret into it, or remove {name}_file")
        return text
    if value is not None:
        variable = f"DISPATCHER_{name.upper().replace('.', '__')}"
        raise InputError(f"{name} is named but empty; fill it in, or remove it ({variable} and {variable}_FILE too)")
    return None
