"""Files and reports of the outbound planners. The daemon loads none of this."""
