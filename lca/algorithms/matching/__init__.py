"""Matchings, and the vertex cover that a maximal matching gives."""
