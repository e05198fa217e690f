"""Makes a graph equal to something else, as one version: to fresh data, or to an earlier version of itself."""
