"""The base class and the field types of the airport file's tables."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from dispatcher.limits import MAX_COST, MAX_MINUTES, MAX_TEXT_LENGTH
from dispatcher.validation import LABEL, NUMERIC

Name = Annotated[str, Field(min_length=1, max_length=MAX_TEXT_LENGTH), LABEL]
Minutes = Annotated[int, Field(ge=0, le=MAX_MINUTES), NUMERIC]
Share = Annotated[float, Field(ge=0, le=1), NUMERIC]
Cost = Annotated[float, Field(ge=0, le=MAX_COST), NUMERIC]


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)
