"""Parses incoming events and commands, and writes outgoing AIDX."""

from adapters.messages.aidx.notification import carousel_message
from adapters.messages.commands import CommandError, parse_command
from adapters.messages.events import parse_events
from adapters.messages.parsed import Parsed
from adapters.messages.payload import excerpt

belt_message = carousel_message

__all__ = ["CommandError", "Parsed", "belt_message", "carousel_message", "excerpt", "parse_command", "parse_events"]
