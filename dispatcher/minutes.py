"""The model's time: whole minutes since the Unix epoch."""

from datetime import UTC, datetime, tzinfo

DAY_MINUTES = 24 * 60


def to_minute(moment: datetime) -> int:
    return int(moment.timestamp() // 60)


def from_minute(minute: int, zone: tzinfo = UTC) -> datetime:
    return datetime.fromtimestamp(int(minute) * 60, zone)
