"""What a replay found: as JSON, as tables for the terminal and spreadsheets, and as one self-contained HTML page."""

from adapters.report.decisions import decisions_csv
from adapters.report.page import html_report
from adapters.report.summary import json_summary, print_summary

__all__ = ["decisions_csv", "html_report", "json_summary", "print_summary"]
