"""Invented traffic: timetables, and the feed that an airport would have sent about them."""

from dispatcher.traffic.feed import Etas, invent_events
from dispatcher.traffic.growth import scale_traffic
from dispatcher.traffic.timetable import generate_day, generate_window

__all__ = ["Etas", "generate_day", "generate_window", "invent_events", "scale_traffic"]
