"""Gives each arrival's transfer bags an infeed and a start, so that the fewest miss their flights.

The model is section 2.6 of Frey, "Models and Methods for Optimizing Baggage Handling at Airports" (2014).
"""
