"""The model in compiled, incremental form: a plan whose cost is kept up to date as flights are removed and placed."""
