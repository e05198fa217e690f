"""Graphs that are Python objects. `dispatch` tells which kind one is."""
