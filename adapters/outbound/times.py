"""The times of a plan file and of `--now`."""

from datetime import UTC, datetime, tzinfo

from dispatcher.limits import FIRST_YEAR, LAST_YEAR
from dispatcher.validation import quote


def parse_time(text: object, zone: tzinfo) -> datetime:
    """An ISO 8601 date and time, in UTC. Without an offset it is the airport's local time. Raises ValueError."""
    written = text.strip().upper() if isinstance(text, str) else ""
    try:
        moment = datetime.fromisoformat(written if ":" in written else "")
    except ValueError:
        raise ValueError(f"must be a date and time such as 2025-12-19T14:30, not {quote(text)}") from None
    if not FIRST_YEAR - 1 <= moment.year <= LAST_YEAR + 1:  # a plan reaches a little beyond its flights
        raise ValueError(f"must lie in the years {FIRST_YEAR} to {LAST_YEAR}, not in {moment.year}")
    if moment.tzinfo is None:
        moment = moment.replace(tzinfo=zone)
        if moment.utcoffset() != moment.replace(fold=1).utcoffset():
            raise ValueError(f"the clocks change at {quote(text)}; add its offset, as in {moment.isoformat()}")
    return moment.astimezone(UTC)
