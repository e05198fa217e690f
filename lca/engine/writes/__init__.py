"""Everything that changes a graph's record: loads, views, edits and compactions."""
