"""Gives each departure a make-up carousel, working stations, a start, and a release of its stored bags.

The model is chapter 3 of Frey, "Models and Methods for Optimizing Baggage Handling at Airports" (2014).
"""
