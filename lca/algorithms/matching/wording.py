"""What the explanations of the matchings word alike."""

from collections.abc import Sequence

EXAMPLES = 3


def listed(items: Sequence[object]) -> str:
    """The first few, and a count of the others."""
    shown = [str(item) for item in items[:EXAMPLES]]
    if len(items) > EXAMPLES:
        shown.append(f"{len(items) - EXAMPLES:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))
