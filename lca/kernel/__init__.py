"""What the compiled code shares: scratch memory, heaps, sorting, the deadline, and hashed ranks."""
