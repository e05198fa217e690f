"""Request bodies, read and parsed within their limits."""
