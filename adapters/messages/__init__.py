"""Parses incoming events and commands, and writes outgoing AIDX."""

from adapters.messages.aidx.notification import carousel_message
from adapters.messages.commands import CommandError, parse_command
from adapters.messages.events import parse_events
from adapters.messages.parsed import Parsed
from adapters.messages.payload import excerpt

__all__ = ["CommandError", "Parsed", "carousel_message", "excerpt", "parse_command", "parse_events"]
