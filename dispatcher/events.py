"""An event: an update from the feed about one flight, or about the wait at the border."""

from datetime import date, datetime, timedelta
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    field_validator,
    model_validator,
)

from dispatcher.flight_numbers import designator_of, normalise, number_key
from dispatcher.flights import Status
from dispatcher.legs import Leg
from dispatcher.limits import MAX_BAGS, MAX_DELAY, MAX_MINUTES, MAX_PASSENGERS, MAX_TEXT_LENGTH
from dispatcher.times import Moment
from dispatcher.validation import LABEL, NUMERIC

EventType = Literal[
    "schedule", "eta", "touchdown", "on_block", "first_bag", "last_bag", "cancelled", "diverted", "border"
]
Clearable = Literal[
    "estimated",
    "touchdown",
    "on_block",
    "first_bag",
    "last_bag",
    "first_bag_estimate",
    "last_bag_estimate",
    "stand",
    "bags",
    "passengers",
    "aircraft",
    "terminal",
    "operated_as",
]

MAX_CODESHARES = 32

EVENT_TYPES: tuple[str, ...] = get_args(EventType)
BAG_TIMES = ("first_bag", "last_bag", "first_bag_estimate", "last_bag_estimate")
TIMES = ("scheduled", "estimated", "touchdown", "on_block", *BAG_TIMES)
FACTS = (
    *TIMES,
    *("status", "stand", "bags", "passengers", "aircraft", "international", "origin"),
    *("terminal", "operated_as", "do_not_display", "leg_replaced", "leg_deleted"),
)

STATUS_WORDS: dict[str, Status] = {
    **dict.fromkeys(("expected", "scheduled", "on time", "delayed", "estimated", "landed", "arrived"), "expected"),
    **dict.fromkeys(("cancelled", "canceled", "cnl", "cnx", "dx"), "cancelled"),
    **dict.fromkeys(("diverted", "div", "dv"), "diverted"),
}
YES_NO = {
    **dict.fromkeys(("yes", "y", "true", "1", "i", "int", "intl", "international"), True),
    **dict.fromkeys(("no", "n", "false", "0", "d", "dom", "domestic"), False),
}

FIELD_OF_TIME = {"eta": "estimated", **{kind: kind for kind in ("touchdown", "on_block", "first_bag", "last_bag")}}
_STATUS_OF_TYPE = {"cancelled": "cancelled", "diverted": "diverted", "touchdown": "expected", "on_block": "expected"}


Text = Annotated[str, Field(max_length=MAX_TEXT_LENGTH), LABEL]
Number = Annotated[str, AfterValidator(normalise)]
BorderMinutes = Annotated[float, Field(ge=0, le=MAX_MINUTES, allow_inf_nan=False), NUMERIC]

_NAMES_ITS_SUBJECT: dict[str, Any] = {
    "if": {"properties": {"type": {"const": "border"}}},
    "then": {"required": ["minutes"]},
    "else": {"required": ["flight"]},
}


class Event(BaseModel):
    """An update about one arrival. It changes only the fields that it names; unknown fields are ignored.

    An event of type `border` names no flight, and has only `minutes` and `sent_at`.
    """

    model_config = ConfigDict(frozen=True, json_schema_extra=_NAMES_ITS_SUBJECT)

    type: EventType
    flight: Number = Field("", description="The flight number, such as CX300.")
    # Before the other times, which are read by it.
    sent_at: Moment = Field(description="For each field the newest wins. The default is the time of receipt.")
    scheduled: Moment | None = Field(None, description="Scheduled on-block time. Required without origin_date.")
    time: Moment | None = Field(None, description="The time that the event's type reports, if it names one.")
    estimated: Moment | None = Field(None, description="Estimated on-block time.")
    touchdown: Moment | None = Field(None, description="Actual touch-down time.")
    on_block: Moment | None = Field(None, description="Actual on-block time.")
    status: Status | None = Field(None, description="cancelled, diverted, or expected to reinstate the flight.")
    stand: Text | None = None
    bags: Annotated[int, Field(ge=0, le=MAX_BAGS), NUMERIC] | None = Field(None, description="Bags to reclaim.")
    passengers: Annotated[int, Field(ge=0, le=MAX_PASSENGERS), NUMERIC] | None = Field(
        None, description="Passengers who end their journey here."
    )
    aircraft: Text | None = Field(None, description="IATA or ICAO type code.")
    international: bool | None = None
    origin: Text | None = None
    origin_date: date | None = Field(None, description="The UTC date of departure, by which AIDX knows a leg.")
    repeat_number: Annotated[int, Field(ge=1, le=99), NUMERIC] = Field(1, description="The leg's departure attempt.")
    leg_replaced: bool | None = Field(None, description="Another attempt flies in place of this leg.")
    leg_deleted: bool | None = Field(None, description="With a cancellation: any newer event creates the leg anew.")
    first_bag: Moment | None = Field(None, description="When the first bag reached the carousel.")
    last_bag: Moment | None = Field(None, description="When the last bag reached the carousel.")
    first_bag_estimate: Moment | None = None
    last_bag_estimate: Moment | None = None
    terminal: Text | None = Field(None, description="Where its passengers collect their bags.")
    operated_as: Number | None = Field(None, description="Marks a codeshare of the flight with this number.")
    codeshares: tuple[str, ...] = Field((), description="Other numbers under which this flight is sold.")
    do_not_display: bool | None = Field(None, description="Keeps the flight off public screens.")
    minutes: BorderMinutes | None = Field(None, description="For type border: the wait at passport control now.")
    cleared: tuple[Clearable, ...] = Field((), fail_fast=True, description="Fields whose earlier value is withdrawn.")

    def named(self) -> dict[str, Any]:
        """The facts that this event states. One that it withdraws is None."""
        stated = {name: value for name in FACTS if (value := getattr(self, name)) is not None}
        return dict.fromkeys(self.cleared) | stated

    @property
    def leg(self) -> Leg | None:
        if self.origin_date is None:
            return None
        return Leg(number_key(self.flight), self.origin_date.isoformat(), self.origin or "", self.repeat_number)

    @property
    def best_scheduled(self) -> datetime | None:
        """The scheduled time, else the first other time that the event gives."""
        return self.scheduled or self.estimated or self.on_block or self.touchdown or self.first_bag or self.last_bag

    @model_validator(mode="before")
    @classmethod
    def _fold_type_into_fields(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        fields = {name: value for name, value in data.items() if not _is_blank(value)}
        if not isinstance(fields.get("type"), str):
            return fields
        kind = fields["type"] = fields["type"].strip().lower()
        if kind == "border":
            return {name: fields[name] for name in ("type", "minutes", "sent_at") if name in fields}
        fields.pop("minutes", None)
        if kind in FIELD_OF_TIME and (time := fields.get("time", fields.get(FIELD_OF_TIME[kind]))) is not None:
            fields["time"] = fields[FIELD_OF_TIME[kind]] = time
        if kind in _STATUS_OF_TYPE:
            fields["status"] = _STATUS_OF_TYPE[kind]
        return fields

    @field_validator("status", mode="before", json_schema_input_type=str | None)
    @classmethod
    def _read_status(cls, value: object) -> object:
        # Feeds have many words for a flight on its way, and none of them is worth losing the event for.
        return STATUS_WORDS.get(value.strip().lower()) if isinstance(value, str) else value

    @field_validator(
        "international", "do_not_display", mode="before", json_schema_input_type=bool | Literal["yes", "no"] | None
    )
    @classmethod
    def _read_yes_or_no(cls, value: object) -> object:
        return YES_NO.get(value.strip().lower(), value) if isinstance(value, str) else value

    @field_validator("codeshares", mode="before")
    @classmethod
    def _keep_flight_numbers(cls, value: object) -> object:
        # Feeds list codeshares in many shapes, and none of them is worth losing the event for.
        listed = value[:MAX_CODESHARES] if isinstance(value, list | tuple) else ()
        squeezed = (each.replace(" ", "").upper() for each in listed if isinstance(each, str))
        return tuple("".join(parts) for parts in map(designator_of, squeezed) if parts)

    @model_validator(mode="after")
    def _check_times(self) -> Self:
        if self.type == "border":
            if self.minutes is None:
                raise ValueError("minutes: is missing, and an event of type border needs it")
            return self
        if not self.flight:
            raise ValueError("flight: is missing")
        if self.scheduled is None and self.origin_date is None:
            raise ValueError("scheduled: is missing")
        if self.type in FIELD_OF_TIME and self.time is None and FIELD_OF_TIME[self.type] not in self.cleared:
            raise ValueError(f"time: is missing, and an event of type {self.type} needs it")
        for name in TIMES[1:]:
            if (moment := getattr(self, name)) and self._distance_from_schedule(moment) > MAX_DELAY:
                field = "time" if FIELD_OF_TIME.get(self.type) == name else name
                raise ValueError(f"{field}: {moment:%Y-%m-%d} is more than {MAX_DELAY.days} days from the schedule")
        return self

    def _distance_from_schedule(self, moment: datetime) -> timedelta:
        if self.scheduled:
            return abs(moment - self.scheduled)
        return abs(moment.date() - (self.origin_date or moment.date()))


def _is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())
