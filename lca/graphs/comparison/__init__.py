"""How two whole graphs differ."""
