"""Which request runs when, and in which thread, so that none starves."""
