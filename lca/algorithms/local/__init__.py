"""What every local algorithm shares: queries, batches, traces, explanations, and the walk after an edit."""
