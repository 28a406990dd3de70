"""Planners for departing bags. Each is a package with a `problem`, an `evaluation`, its methods and one `solve`."""
