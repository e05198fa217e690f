class Choices:
    """For one view and one version of a graph whose ids count from 0. It takes at most 256 MiB."""

    def __init__(self, vertices: int) -> None: ...
