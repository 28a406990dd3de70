"""The operator's commands, and the reply to one."""

from difflib import get_close_matches
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, TypeAdapter, model_validator

from dispatcher.airport.section import Name
from dispatcher.events import BorderMinutes
from dispatcher.flight_numbers import TOPIC_SYNTAX
from dispatcher.times import Moment
from dispatcher.validation import NUMERIC, quote

_WORDS_FOR_UNTIL = ("till", "to", "end")


def _check_topic_level(text: str) -> str:
    if TOPIC_SYNTAX.intersection(text):
        raise ValueError("names the topic of the reply, so it cannot contain /, + or #")
    return text


def _near_miss(key: str, fields: list[str]) -> str | None:
    word = key.strip().lower()[:100]
    if "until" in fields and ("until" in word or word in _WORDS_FOR_UNTIL):
        return "until"
    return next(iter(get_close_matches(word, fields, n=1, cutoff=0.75)), None)


RequestId = Annotated[Name, AfterValidator(_check_topic_level)]


class _Request(BaseModel):
    model_config = ConfigDict(frozen=True, populate_by_name=True, serialize_by_alias=True, allow_inf_nan=False)

    request_id: RequestId = Field(description="Names the reply. A repeat gets the first reply again and does nothing.")

    @model_validator(mode="before")
    @classmethod
    def _refuse_near_misses(cls, data: Any) -> Any:
        """Unknown fields are ignored, unless one is likely meant for a field that would then take its default."""
        if isinstance(data, dict):
            names = {field.alias or name: name for name, field in cls.model_fields.items()}
            absent = [alias for alias, name in names.items() if data.get(alias, data.get(name)) is None]
            for key in [key for key in data if key not in names and key not in cls.model_fields][:100]:
                if meant := _near_miss(str(key), absent):
                    raise ValueError(f"{quote(key)} is an unknown field; did you mean {meant!r}?")
        return data


class Select(_Request):
    """Makes an alternative the plan, and keeps its weight."""

    type: Literal["select"] = "select"
    revision: Annotated[int, Field(ge=0), NUMERIC]
    alternative: Name


class SetWeight(_Request):
    """Sets the weight of load against wait."""

    type: Literal["set_weight"] = "set_weight"
    weight: Annotated[float, Field(ge=0, le=1), NUMERIC]


class Pin(_Request):
    """Holds a flight on a carousel."""

    type: Literal["pin"] = "pin"
    id: Name
    carousel: Name
    infeed: Name | None = None
    force: bool = Field(False, description="Needed to move a committed flight.")


class Unpin(_Request):
    """Leaves a flight to the search again."""

    type: Literal["unpin"] = "unpin"
    id: Name


class Announced(_Request):
    """Confirms that the move of a committed flight has been announced."""

    type: Literal["announced"] = "announced"
    id: Name


class Keep(_Request):
    """Says that a flight's carousel is still in use. It also brings back a finished flight."""

    type: Literal["keep"] = "keep"
    id: Name
    until: Moment | None = Field(None, description="The default is 15 minutes more than it would stay anyway.")


class Finish(_Request):
    """Says that a flight's carousel is no longer in use."""

    type: Literal["finish"] = "finish"
    id: Name


class SetBorder(_Request):
    """Says how long the wait at passport control is. While it holds, it goes before the feed's border events."""

    type: Literal["set_border"] = "set_border"
    minutes: BorderMinutes
    until: Moment | None = Field(None, description="The default is an hour from now.")


class _ClosureRequest(_Request):
    carousel: Name | None = None
    infeed: Name | None = None

    @model_validator(mode="after")
    def _check_one_target(self) -> Self:
        if (self.carousel is None) == (self.infeed is None):
            raise ValueError("name either a carousel or an infeed")
        return self


class Close(_ClosureRequest):
    """Takes a carousel or an infeed out of use."""

    type: Literal["close"] = "close"
    start: Moment | None = Field(None, alias="from", description="The default is now.")
    until: Moment | None = Field(None, description="The default is until it is opened.")


class Open(_ClosureRequest):
    """Lifts every closure of a carousel or an infeed, the future ones too."""

    type: Literal["open"] = "open"


Command = Annotated[
    Select | SetWeight | Pin | Unpin | Announced | Keep | Finish | SetBorder | Close | Open, Field(discriminator="type")
]
COMMAND: TypeAdapter[Command] = TypeAdapter(Command)


class Reply(BaseModel):
    model_config = ConfigDict(frozen=True)

    ok: bool
    error: str | None = None

    def to_json(self) -> str:
        return self.model_dump_json(exclude_none=True)
