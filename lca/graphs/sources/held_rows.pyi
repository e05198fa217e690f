class HeldRows:
    """Packed rows in this process's memory, by key."""
