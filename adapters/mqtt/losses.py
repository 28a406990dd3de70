"""Why a broker that is up keeps ending our connection. Most brokers do not say, so this is inferred."""

import time
from collections.abc import Callable

_IN_A_ROW_SECONDS = 15
_CLASH_LOSSES = 3
_SETTLE_SECONDS = 1.0
"""For each loss in a row that is not yet a clash."""
_SETTLE_AFTER_CLASH_SECONDS = 8.0
_LARGE_BYTES = 1_000
_TRY_LARGE_AGAIN_SECONDS = 30


class Losses:
    """Two losses in a row under a message larger than any accepted mean a size limit. Three others mean a clash."""

    def __init__(self, now: Callable[[], float] = time.monotonic) -> None:
        self._now = now
        self._lost_at: list[float] = []
        self._largest_accepted = _LARGE_BYTES
        self._fatal_size = 0
        """The size of the message under which the last connection was lost."""
        self._forbidden_until = 0.0

    @property
    def is_clash(self) -> bool:
        return len(self._lost_at) >= _CLASH_LOSSES and self._follows_a_loss()

    @property
    def settle_seconds(self) -> float:
        """How long the next connection must last before it counts as sound. A rival may be slow to come back."""
        if self.is_clash:
            return max(_SETTLE_AFTER_CLASH_SECONDS, 2 * (self._lost_at[-1] - self._lost_at[-2]))
        return _SETTLE_SECONDS * len(self._lost_at) if self._follows_a_loss() else 0

    def lost(self, largest_unanswered: int) -> None:
        now = self._now()
        self._lost_at = [*self._lost_at, now][-_CLASH_LOSSES:] if self._follows_a_loss() else [now]
        is_large = largest_unanswered > self._largest_accepted
        if is_large and self._fatal_size:
            self._lost_at, self._forbidden_until = [], now + _TRY_LARGE_AGAIN_SECONDS
        if is_large or not self._forbidden_until:
            self._fatal_size = largest_unanswered if is_large else 0

    def unreachable(self) -> None:
        """The broker itself is away, which explains the losses so far."""
        self._lost_at, self._fatal_size, self._forbidden_until = [], 0, 0.0

    def accepted(self, size: int) -> None:
        self._largest_accepted = max(self._largest_accepted, size)
        if size >= self._fatal_size:
            self._fatal_size, self._forbidden_until = 0, 0.0

    def forbids(self, size: int) -> str | None:
        """Why a message of this size is held back. Halving finds the limit in a few more lost connections."""
        if self._now() >= self._forbidden_until or size <= max(self._largest_accepted, self._fatal_size // 2):
            return None
        return (
            f"the message has {size:,} bytes, and the broker hangs up on {self._fatal_size:,}; "
            "its limit (max_packet_size) seems to be lower"
        )

    def _follows_a_loss(self) -> bool:
        return bool(self._lost_at) and self._now() - self._lost_at[-1] < _IN_A_ROW_SECONDS
