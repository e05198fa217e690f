from pathlib import Path

class Revisions:
    """Where a method takes a graph's name, None stands for every graph."""

    def __init__(self, path: Path) -> None: ...
    def follow(self) -> None:
        """Open the file, or make it, unless the one that is open is still in its place."""

    def read(self, name: str | None) -> int | None:
        """None while a commit is in flight, or if the file is not whole."""

    def withdraw(self, name: str | None) -> None:
        """Before a commit."""

    def announce(self, name: str | None, commits: int) -> None:
        """After a commit, with the number of commits that the catalogue has."""

    def mend(self) -> None:
        """Fill in the words that are zero or missing. No commit may be in flight."""

    def announced_commits(self) -> int:
        """At most the number of commits that were made. The file is not synced, so it may be behind or unreadable."""

    def close(self) -> None: ...
