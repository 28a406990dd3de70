"""The rolling plan: events and commands in, plans out."""

from dispatcher.rolling.dispatcher import Dispatcher
from dispatcher.rolling.draft import Draft, Task
from dispatcher.rolling.store import flights_of
from dispatcher.rolling.timing import Timing

__all__ = ["Dispatcher", "Draft", "Task", "Timing", "flights_of"]
