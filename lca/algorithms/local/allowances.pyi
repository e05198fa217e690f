from lca.errors import BudgetExceededError

class AllowanceSpentError(BudgetExceededError):
    """Whoever gave the allowance catches this, and solves."""

    def __init__(self) -> None: ...

class Allowance:
    """Some probes at once, and more with each question, so that a long list of costly ones is given up early."""

    def __init__(self, at_once: int, per_question: int = 0) -> None: ...
    @property
    def left(self) -> int: ...
    def spend(self, probes: int) -> None:
        """For one question. Raises `AllowanceSpentError` if that was too much."""
