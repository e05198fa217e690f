"""Finds the header, the ends and the weights of a table."""
