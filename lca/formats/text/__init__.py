"""From the bytes of a text file to rows of cells, or to JSON values."""
