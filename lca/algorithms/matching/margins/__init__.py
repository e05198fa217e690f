"""How near the answers of `weighted-matching` are to flipping: for one pair by a local query, and for all at once."""
