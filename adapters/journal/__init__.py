"""The journal: events, commands and the dispatcher's state, in a folder of SQLite files or in PostgreSQL."""
