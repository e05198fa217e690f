def limit_query_memory(most_bytes: int) -> None:
    """For the whole process, whose memory it is."""

def reserved_bytes() -> int:
    """By the queries that are running."""
