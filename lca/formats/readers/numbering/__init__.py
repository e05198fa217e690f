"""The formats that number their vertices and declare their size."""
