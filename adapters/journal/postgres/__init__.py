"""The journal in PostgreSQL, and the lock that picks the leader. Import it only once an address is parsed."""
