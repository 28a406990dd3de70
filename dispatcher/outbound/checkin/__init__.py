"""Gives each departure its check-in aisles, and the lines to open in each period.

The model is section 2.4 of Frey, "Models and Methods for Optimizing Baggage Handling at Airports" (2014).
"""
