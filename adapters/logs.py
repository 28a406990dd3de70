"""Logs on standard error: JSON lines, or readable lines on a terminal. Libraries' logs are formatted alike."""

import logging
import sys
from collections.abc import Iterable

import structlog
from structlog.typing import EventDict, Processor, WrappedLogger

from adapters.settings import LogSettings

# At lower levels these log every packet and every request.
_QUIET = {"amqtt": "CRITICAL", "transitions": "ERROR", "mqtt": "CRITICAL", "numba": "WARNING", "uvicorn": "WARNING"}


def configure_logs(settings: LogSettings, secrets: Iterable[str | None] = ()) -> None:
    stamps: list[Processor] = [structlog.stdlib.add_log_level, structlog.processors.TimeStamper(fmt="iso")]
    structlog.configure(
        processors=[*stamps, structlog.stdlib.ProcessorFormatter.wrap_for_formatter],
        logger_factory=structlog.stdlib.LoggerFactory(),
        wrapper_class=structlog.make_filtering_bound_logger(settings.level),
    )
    steps: list[Processor] = [
        structlog.stdlib.ProcessorFormatter.remove_processors_meta,
        structlog.processors.format_exc_info,
        _redactor([secret for secret in secrets if secret]),
        _renderer(settings),
    ]
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(structlog.stdlib.ProcessorFormatter(processors=steps, foreign_pre_chain=stamps))
    logging.basicConfig(handlers=[handler], level=settings.level.upper(), force=True)
    logging.captureWarnings(True)
    for library, level in _QUIET.items():
        logging.getLogger(library).setLevel(level)


def _renderer(settings: LogSettings) -> Processor:
    if settings.format == "json" or (settings.format == "auto" and not sys.stderr.isatty()):
        return structlog.processors.JSONRenderer(default=str)
    # Quoting every string keeps a feed's control characters off the terminal.
    return structlog.dev.ConsoleRenderer(
        colors=sys.stderr.isatty(), repr_native_str=True, exception_formatter=structlog.dev.plain_traceback
    )


def _redactor(secrets: list[str]) -> Processor:
    def redact(_logger: WrappedLogger, _method: str, entry: EventDict) -> EventDict:
        for secret in secrets:
            entry = {key: text.replace(secret, "***") if isinstance(text, str) else text for key, text in entry.items()}
        return entry

    return redact
