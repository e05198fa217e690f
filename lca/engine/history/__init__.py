"""A graph's versions, and what changed between them."""
