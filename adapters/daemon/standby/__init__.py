"""Daemons that share a PostgreSQL database: one leads, and the others stand by."""
