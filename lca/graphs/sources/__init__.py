"""Where rows come from: arrays, the torus, rows fetched on demand, and a user's function."""
