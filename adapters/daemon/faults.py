"""What is wrong with the daemon right now. The console, the log, the metrics and /readyz all read it here."""

import math
import time
from collections.abc import Callable
from typing import Literal

import structlog

Kind = Literal[
    "broker", "clash", "publishing", "storage", "standby", "search", "compiling", "clock", "database", "airport", "feed"
]
Role = Literal["single", "leader", "standby"]
"""A daemon on a state folder is `single`."""

NOTICE_SECONDS = 3600
"""How long the alert stays up for something that happened once."""

log = structlog.get_logger()


class Faults:
    def __init__(self) -> None:
        self.on_change: Callable[[], None] = lambda: None
        self._messages: dict[Kind, str] = {}
        self._ends: dict[Kind, float] = {}

    def report(self, kind: Kind, message: str, seconds: float = math.inf) -> None:
        self._ends[kind] = time.monotonic() + seconds
        if self._messages.get(kind) != message:
            self._messages[kind] = message
            log.warning("fault", kind=kind, message=message)
            self.on_change()

    def set(self, kind: Kind, message: str | None) -> None:
        if message:
            self.report(kind, message)
        else:
            self.clear(kind)

    def clear(self, kind: Kind) -> None:
        if self._messages.pop(kind, None):
            log.info("fault over", kind=kind)
            self.on_change()

    def active(self) -> dict[Kind, str]:
        for kind in [kind for kind in self._messages if self._ends[kind] <= time.monotonic()]:
            self.clear(kind)
        return dict(self._messages)
