"""What edits did to a base: as a log entry, as an overlay for queries, and written into arrays."""
