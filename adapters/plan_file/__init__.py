"""Plans as files: JSON for programs, CSV and xlsx for people."""

from adapters.plan_file.reading import read_plan
from adapters.plan_file.writing import check_plan_destination, write_plan

__all__ = ["check_plan_destination", "read_plan", "write_plan"]
