"""Who changed which mark or capacity, when and why: recorded with each version, listed, and erased."""
