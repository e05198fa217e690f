"""The words for the kernel's marks."""

from lca.graphs.oracle import Mark
from lca.models.base import MarkName

MARK_NAMES: dict[int, MarkName] = {Mark.PINNED: "pinned", Mark.FORBIDDEN: "forbidden"}
