"""Filters, which show an algorithm only a part of a graph."""
