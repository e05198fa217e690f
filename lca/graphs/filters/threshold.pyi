from lca.graphs.filters.filter import Filter

class DegreeThreshold(Filter):
    """Hides the vertices whose degree reaches a draw from Laplace(tau, delta * tau). With no delta, that is tau."""

    threshold: float

    def __init__(self, tau: float, delta: float = 0.0, seed: int = 0) -> None: ...
