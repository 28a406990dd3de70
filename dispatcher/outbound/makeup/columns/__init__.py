"""Column generation on HiGHS, after section 3.4 of the thesis. It is the method that gives a bound."""
