"""Whole matchings. Each solver reads an `Adjacency`, minds a `Deadline`, and answers in vertex numbers."""
