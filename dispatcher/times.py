"""Times in events and commands, which may lack an offset."""

import re
from datetime import UTC, datetime, timedelta, tzinfo
from typing import Annotated

from pydantic import BeforeValidator, ValidationInfo, WithJsonSchema

from dispatcher.limits import FIRST_YEAR, LAST_YEAR
from dispatcher.validation import quote

_SLACK = timedelta(minutes=5)
_ACTUAL = ("touchdown", "on_block", "first_bag", "last_bag")
_ESTIMATED = ("eta", "estimated", "first_bag_estimate", "last_bag_estimate")
_DATE_AND_TIME = re.compile(r"(\d{4}-?\d\d-?\d\d[T ])(\d\d)(.*)")


def read_time(value: object, zone: tzinfo | None, near: datetime | None = None, field: str | None = None) -> datetime:
    """An ISO 8601 time in UTC. One without an offset is in `zone`.

    In the hour that autumn repeats, it is the reading nearest to `near` among those that its `field` allows: an actual
    time has passed, and an estimate or an `until` has not.
    """
    moment = value if isinstance(value, datetime) else _parse_iso(value)
    if not FIRST_YEAR <= moment.year <= LAST_YEAR:
        raise ValueError(f"must lie in the years {FIRST_YEAR} to {LAST_YEAR}, not in {moment.year}")
    if moment.tzinfo:
        return moment.astimezone(UTC)
    if zone is None:
        raise ValueError("needs an offset, such as +08:00")
    first, second = (moment.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1))
    if near is None or second <= first:
        return first
    if field in _ACTUAL and second > near + _SLACK:
        return first
    if (field in _ESTIMATED and first < near - _SLACK) or (field == "until" and first <= near):
        return second
    return first if near - first < second - near else second


def _parse_iso(value: object) -> datetime:
    try:
        if isinstance(value, str) and (match := _DATE_AND_TIME.fullmatch(value.strip().upper())):
            day, hour, rest = match.groups()
            if hour == "24" and rest.startswith(":00"):
                return datetime.fromisoformat(f"{day}00{rest}") + timedelta(days=1)
            return datetime.fromisoformat(match[0])
    except (ValueError, OverflowError):
        pass
    raise ValueError(f"must be a date and time such as 2025-12-19T06:00+08:00, not {quote(value)}")


def _in_utc(value: object, info: ValidationInfo) -> datetime:
    context, read = info.context or {}, info.data or {}
    near = read.get("sent_at") or context.get("now")
    if start := read.get("start"):
        near = max(start, near or start)
    field = read.get("type") if info.field_name == "time" else info.field_name
    return read_time(value, context.get("zone"), near, field)


# JSON Schema's own date-time format would demand seconds and an offset.
_TIME_SCHEMA = {"type": "string", "pattern": r"^\d{4}-\d\d-\d\d[T ]\d\d:\d\d", "examples": ["2025-12-19T06:00+08:00"]}

Moment = Annotated[datetime, BeforeValidator(_in_utc), WithJsonSchema(_TIME_SCHEMA)]
"""Validate with `context={"zone": ..., "now": ...}` to accept times without an offset."""
