"""The read-only screens for passengers and handlers. Each gets only what it shows."""
