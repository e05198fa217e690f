from lca.kernel.deadline import DeadlineTimer

class Sorter:
    def __init__(self, capacity: int, timer: DeadlineTimer) -> None: ...
