"""Random numbers (SplitMix64) for compiled code. A stream is the field `random` of any struct."""

from typing import Protocol

import numpy as np

from hggls.native.jit import inlined


class Stream(Protocol):
    random: int


@inlined
def uniform(stream: Stream) -> float:
    """In [0, 1)."""
    word = np.uint64(stream.random) + np.uint64(0x9E3779B97F4A7C15)
    stream.random = int(np.int64(word))
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.int64(word >> np.uint64(11))) * 2.0**-53


@inlined
def randrange(stream: Stream, count: int) -> int:
    return int(uniform(stream) * count)
