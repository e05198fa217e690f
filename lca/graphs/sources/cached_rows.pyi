class CachedRows:
    """Packed rows in this process's memory, by key."""
