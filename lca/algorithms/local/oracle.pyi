class SolutionOracle:
    """The base of every local algorithm. Python only names its subclasses: `queries` asks them."""
