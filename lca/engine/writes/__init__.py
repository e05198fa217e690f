"""Everything that changes a graph's manifest: loads, views, edits and compactions."""
