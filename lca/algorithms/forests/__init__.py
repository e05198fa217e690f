"""Spanning forests of the least weight."""
