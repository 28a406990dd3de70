"""The inputs of a transfer plan, and the plan as a file and as a report."""
