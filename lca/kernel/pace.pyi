from lca.kernel.deadline import Deadline

class Pace:
    def __init__(self, deadline: Deadline) -> None: ...
