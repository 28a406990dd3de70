"""What a replay found: as JSON, as tables for the terminal and spreadsheets, and as one self-contained HTML page."""
