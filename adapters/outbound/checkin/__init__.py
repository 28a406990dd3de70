"""Check-in plans as files, and as a report."""
