"""Which columns hold the ends and the weights, and what labels they make."""
