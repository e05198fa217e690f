"""Clusterings, and the independent set of the pivots."""
