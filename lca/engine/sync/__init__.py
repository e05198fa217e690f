"""Makes a graph equal to something else, as one version: to fresh data, to an earlier version, or to a solution."""
