"""A payload of the `commands` topic."""

from datetime import datetime

from pydantic import TypeAdapter, ValidationError

from adapters.messages.payload import load_json, message_text
from dispatcher.airport import Airport
from dispatcher.commands import COMMAND, Command, RequestId
from dispatcher.errors import InputError
from dispatcher.validation import describe, quote

_REQUEST_ID: TypeAdapter[str] = TypeAdapter(RequestId)


class CommandError(InputError):
    def __init__(self, reason: str, request_id: str | None = None) -> None:
        super().__init__(reason)
        self.request_id = request_id
        """Where the refusal can be sent, if the command had an id that is safe in a topic."""


def parse_command(payload: bytes, airport: Airport, now: datetime | None = None) -> Command:
    try:
        fields = load_json(message_text(payload))
    except InputError as error:
        raise CommandError(str(error)) from None
    if not isinstance(fields, dict):
        raise CommandError(f"a command must be a JSON object, not {quote(fields)}")
    try:
        return COMMAND.validate_python(fields, context={"zone": airport.tz, "now": now})
    except ValidationError as error:
        findings = [finding.removeprefix(f"{fields.get('type')}.") for finding in describe(error)]
        raise CommandError("; ".join(findings[:10]), _request_id(fields.get("request_id"))) from None


def _request_id(value: object) -> str | None:
    try:
        return _REQUEST_ID.validate_python(value)
    except ValidationError:
        return None
