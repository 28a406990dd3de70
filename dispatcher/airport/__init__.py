"""The airport: its carousels, infeeds, stands and rules."""

from dispatcher.airport.bag_estimates import BagCount
from dispatcher.airport.layout import Carousel, Infeed, Zone
from dispatcher.airport.model import Airport
from dispatcher.airport.rates import Handling
from dispatcher.airport.rules import Rule, Ruling

__all__ = ["Airport", "BagCount", "Carousel", "Handling", "Infeed", "Rule", "Ruling", "Zone"]
