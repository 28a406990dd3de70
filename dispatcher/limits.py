"""Limits on input. Each stands well above real use; docs/limits.md states them."""

from datetime import timedelta

MEBIBYTE = 1024 * 1024

MAX_MESSAGE_BYTES = 8 * MEBIBYTE
MAX_NESTING = 32
MAX_EVENTS_PER_MESSAGE = 10_000
MAX_XML_ELEMENTS = 250_000

MAX_FILE_BYTES = 100 * MEBIBYTE
MAX_ROWS = 1_000_000
MAX_XML_FILE_ELEMENTS = 2_000_000

MAX_FLIGHTS_IN_WINDOW = 2_000
MAX_FLIGHTS_KNOWN = 50_000
MAX_BAGS = 3_000
MAX_PASSENGERS = 1_500
MAX_FLIGHT_NUMBER_LENGTH = 48
MAX_TEXT_LENGTH = 100

FIRST_YEAR = 2000
LAST_YEAR = 2099
MAX_DELAY = timedelta(days=7)
"""How far any time of a flight may lie from its scheduled time."""
MAX_CLOCK_AHEAD = timedelta(hours=24)
"""How far `sent_at` may lie ahead of the wall clock."""

MAX_AIRPORT_FILE_BYTES = 2 * MEBIBYTE
MAX_CAROUSELS = 300
MAX_INFEEDS = 500
MAX_ZONES = 1_000
MAX_RULES = 1_000
MAX_STANDS = 20_000
MAX_RANGE = 2_000
MAX_MINUTES = 240
"""Any one duration of the airport file."""
MAX_COST = 10_000
