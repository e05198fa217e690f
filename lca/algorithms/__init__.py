"""The algorithms: one table, what all families share, and a folder for each family."""
