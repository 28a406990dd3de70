"""JSON Schemas of what other programs send and read, made from the models that check it."""

import json
from collections.abc import Callable
from typing import Any

from adapters.airport_file.reading import OUTBOUND_TABLES
from dispatcher.airport import Airport
from dispatcher.commands import COMMAND
from dispatcher.events import FIELD_OF_TIME, Event
from dispatcher.limits import MAX_EVENTS_PER_MESSAGE, MAX_FLIGHT_NUMBER_LENGTH
from dispatcher.planning import Alternatives, Plan

Schema = dict[str, Any]


def _events() -> Schema:
    """Adds what the model leaves to its validators and to the parser."""
    event = Event.model_json_schema()
    event["required"].remove("sent_at")
    event["properties"]["flight"] |= {"pattern": "^[^/+#]+$", "maxLength": MAX_FLIGHT_NUMBER_LENGTH}
    event["anyOf"] = [{"required": ["scheduled"]}, {"required": ["origin_date"]}]
    event["anyOf"].append({"properties": {"type": {"const": "border"}}})
    event["allOf"] = [
        {
            "if": {"properties": {"type": {"const": kind}}},
            "then": {"anyOf": [{"required": ["time"]}, {"required": [field]}]},
        }
        for kind, field in FIELD_OF_TIME.items()
    ]
    one = {"$ref": "#/$defs/Event"}
    many = {"type": "array", "items": one, "maxItems": MAX_EVENTS_PER_MESSAGE}
    return {"title": "Events", "anyOf": [one, many], "$defs": {"Event": event}}


def _airport() -> Schema:
    """The outbound tables are only admitted here. `check` validates them."""
    airport = Airport.model_json_schema()
    airport["properties"] |= {name: {"type": "object"} for name in OUTBOUND_TABLES}
    return airport


SCHEMAS: dict[str, Callable[[], Schema]] = {
    "events": _events,
    "commands": lambda: {"title": "Command", "required": ["type"], **COMMAND.json_schema()},
    "plan": lambda: Plan.model_json_schema(mode="serialization"),
    "alternatives": lambda: Alternatives.model_json_schema(mode="serialization"),
    "airport": _airport,
}


def schema_text(name: str) -> str:
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema", **SCHEMAS[name]()}
    return json.dumps(schema, indent=2, ensure_ascii=False) + "\n"
