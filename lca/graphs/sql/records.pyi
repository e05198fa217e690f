from collections.abc import Callable

def pack_records(
    data: bytes | None, has_weights: bool, merge: Callable[[list[float]], float]
) -> tuple[int, bytes, int | None, int] | None:
    """From what `Statements.records_at_one` gives: how many records it holds, their owners' packed rows, and the owner
    with the most neighbours and how many it has. None if a weight, or a sum of weights, is not a finite number.
    """
