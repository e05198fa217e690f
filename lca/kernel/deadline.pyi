from lca.errors import BudgetExceededError

def out_of_time(seconds: float) -> BudgetExceededError: ...

class Deadline:
    """Passes `seconds` from now; by default, never."""

    def __init__(self, seconds: float = ...) -> None: ...
    @property
    def seconds(self) -> float: ...
    @property
    def remaining(self) -> float: ...
    def check(self) -> None:
        """Raise `BudgetExceededError` if the deadline has passed."""

class DeadlineTimer:
    """Lets a loop in the kernel mind a deadline."""

    def __init__(self, deadline: Deadline) -> None: ...
