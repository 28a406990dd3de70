"""A discrete-event simulation of the reclaim hall, bag by bag. It shares no code with the planner's cost model."""

from dispatcher.simulation.draws import Arrival, draw_arrivals
from dispatcher.simulation.engine import simulate
from dispatcher.simulation.figures import Figures, measure
from dispatcher.simulation.hall import Hall, Policy, Route

__all__ = ["Arrival", "Figures", "Hall", "Policy", "Route", "draw_arrivals", "measure", "simulate"]
