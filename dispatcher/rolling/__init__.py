"""The rolling plan: events and commands in, plans out."""

from dispatcher.rolling.dispatcher import Dispatcher, Task
from dispatcher.rolling.facts import Effect
from dispatcher.rolling.state import Changes
from dispatcher.rolling.store import flights_of
from dispatcher.rolling.timing import Timing

__all__ = ["Changes", "Dispatcher", "Effect", "Task", "Timing", "flights_of"]
