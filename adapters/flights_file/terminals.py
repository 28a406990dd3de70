"""Keeps the flights of some terminals."""

import re
import shlex
from collections import Counter
from collections.abc import Sequence
from functools import cache

from adapters.flights_file.columns.grid import Grid
from adapters.flights_file.findings import listing
from adapters.flights_file.listings import Listing
from dispatcher.airport.terminals import is_among, terminal_key
from dispatcher.errors import InputError


class TerminalFilter:
    """It comes last, since a codeshare or a repeated row may be what tells a flight's terminal."""

    def __init__(self, grid: Grid, wanted: Sequence[str]) -> None:
        self._grid, self._wanted = grid, wanted
        self._passes = cache(lambda terminal: is_among(terminal, wanted))

    def passes(self, flight: Listing) -> bool:
        return self._passes(flight.terminal)

    def forgive_the_others(self) -> None:
        """A mistake in another terminal's row stops nothing."""
        if self._wanted:
            named = zip(self._grid.rows, self._grid.texts("terminal"), strict=True)
            self._grid.findings.forgive({row.number for row, terminal in named if not self._passes(terminal)})

    def keep(self, flights: dict[str, Listing], by_flag: bool) -> dict[str, Listing]:
        findings = self._grid.findings
        seen = Counter(flight.terminal for flight in flights.values() if flight.terminal)
        if not self._wanted:
            if advice := several_terminals(seen):
                findings.notice(advice)
            return flights
        kept = {id_: flight for id_, flight in flights.items() if self.passes(flight)}
        if others := [flight.row for id_, flight in flights.items() if id_ not in kept]:
            findings.left_out["at another terminal"] += len(others)
            findings.notice(f"skipped, since not at terminal {listing(self._wanted)}", *others)
        keys = set(map(terminal_key, self._wanted))
        parts = [name for name in seen if not self._passes(name) and _without_letter(terminal_key(name)) in keys]
        if parts and kept:
            flags = " ".join(f"--terminal {shlex.quote(name)}" for name in (*self._wanted, *sorted(parts)[:12]))
            findings.warn(f"the flights at {listing(sorted(parts))} are left out; {flags} keeps them")
        if seen and not any(map(self._passes, seen)):
            message = f"no flight is at terminal {listing(self._wanted)}; the file has {listing(sorted(seen))}"
            if by_flag and not kept and not findings.bad_rows:
                raise InputError(f"{findings.name}: {message}")
            findings.warn(message)
        if "terminal" not in self._grid:
            (findings.warn if by_flag else findings.notice)("no column names a terminal, so all flights are kept")
        elif unnamed := [flight.row for flight in kept.values() if not flight.terminal]:
            findings.notice("no terminal is named, so kept", *unnamed)
        return kept


def _without_letter(key: str) -> str:
    """`2E` may be a part of terminal 2."""
    return re.sub(r"(?<=[0-9])[A-Z]$", "", key)


def several_terminals(seen: Counter[str]) -> str | None:
    """What to say of a file that is read without a filter."""
    names = sorted({terminal_key(name): name for name in seen}.values())
    if len(names) < 2:
        return None
    busiest = shlex.quote(seen.most_common(1)[0][0])
    return f"holds the terminals {listing(names)}, and all are planned; --terminal {busiest} keeps one"
