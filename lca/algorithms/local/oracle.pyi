class SolutionOracle:
    """The base of every local algorithm. Python only names its subclasses: `queries` asks them."""

    PROBES_PER_SOLVED_ITEM: float
    """Solving takes about as long, for each edge and each vertex of the graph, as this many probes."""

    @classmethod
    def uses_choices(cls) -> bool:
        """Whether a settled visit's `choice` is all that later queries need, and they look for it in `Choices`."""
