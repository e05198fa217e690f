"""Small cuts: of the whole graph, and between two vertices."""
