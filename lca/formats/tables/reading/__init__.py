"""Follows a plan: turns the rows of a table into edges, and checks all of them."""
