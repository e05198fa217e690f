from typing import Self

from lca.errors import BudgetExceededError

def out_of_time(seconds: float) -> BudgetExceededError: ...

class CancelledError(Exception):
    """Nobody awaits the work any more. Unlike a passed time limit, it says nothing about the work itself."""

class Cancellation:
    """Ends work early. It governs each deadline that a thread makes inside its `with` block."""

    @property
    def cancelled(self) -> bool: ...
    def cancel(self) -> None:
        """From any thread. Those deadlines pass at once, and raise `CancelledError`."""

    def __enter__(self) -> Self: ...
    def __exit__(self, *_: object) -> None: ...

class Deadline:
    """Passes `seconds` from now; by default, never."""

    def __init__(self, seconds: float = ...) -> None: ...
    @property
    def seconds(self) -> float: ...
    @property
    def remaining(self) -> float: ...
    def check(self) -> None:
        """Raise `BudgetExceededError` if the deadline has passed, or `CancelledError`."""

    def check_cancelled(self) -> None:
        """Raise `CancelledError` if the work was cancelled."""

class DeadlineTimer:
    """Lets a loop in the kernel mind a deadline."""

    def __init__(self, deadline: Deadline) -> None: ...
