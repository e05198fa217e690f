"""Which text a PostgreSQL database can hold. A statement fails whole if one of its parameters has any other."""

from collections.abc import Callable
from functools import cache


def text_test(encoding: str, server_has: Callable[[str], bool]) -> Callable[[str], bool]:
    """`encoding` is the database's, as PostgreSQL names it. `server_has` asks the database about one character."""
    if encoding in ("UTF8", "SQL_ASCII"):
        return lambda text: True
    if encoding.startswith(("LATIN", "ISO_8859", "WIN", "KOI8")):
        codec = encoding.replace("WIN", "cp").replace("KOI8", "koi8_")
        characters = frozenset(bytes(range(256)).decode(codec, errors="ignore"))
        return characters.issuperset
    # In the East Asian encodings, Python's tables differ from the server's.
    has = cache(server_has)
    return lambda text: all(character.isascii() or has(character) for character in text)
