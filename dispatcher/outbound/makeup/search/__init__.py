"""The default method: annealing over ejection chains, compiled by numba."""
