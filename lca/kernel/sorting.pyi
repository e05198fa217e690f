from lca.kernel.pace import Pace

class Sorter:
    def __init__(self, capacity: int, pace: Pace) -> None: ...
