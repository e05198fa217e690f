"""How a write changes a graph's load report, and those that its earlier versions keep."""

from typing import NamedTuple

from lca.engine.writes.proposals import Proposal
from lca.labels import show
from lca.models import LoadReport

# The fields of a load report that say what was read, and not how.
_FINDINGS = {"format", "rows", "duplicates", "self_loops", "notes"}


class LoadReports(NamedTuple):
    """As in a manifest. What does not change stays the same object, so that the manifest is not written again."""

    load: LoadReport
    earlier_loads: list[tuple[int, LoadReport]]

    def after(self, proposal: Proposal, version_before: int) -> "LoadReports":
        load, earlier = self
        if proposal.load is not None and proposal.load != load:
            is_listed = any(until == version_before for until, _ in earlier)
            differs = proposal.load.model_dump(exclude=_FINDINGS) != load.model_dump(exclude=_FINDINGS)
            if differs and proposal.makes_version and not is_listed:
                earlier = [*earlier, (version_before, load.model_copy(update={"notes": []}))]
            load = proposal.load
        if proposal.counts.vertices_removed and (notes := _notes_left(load, proposal)) != load.notes:
            load = load.model_copy(update={"notes": notes})
        return LoadReports(load, earlier)

    def from_version(self, oldest: int) -> "LoadReports":
        if not self.earlier_loads or self.earlier_loads[0][0] >= oldest:
            return self
        return LoadReports(self.load, [each for each in self.earlier_loads if each[0] >= oldest])


def _notes_left(report: LoadReport, proposal: Proposal) -> list[str]:
    """A note that quotes a label would outlast the compaction that erases it.

    Notes quote the file's own text, which lacks the side. Those of a sync are about the data that it has just read.
    """
    if proposal.delta is None or not report.notes:
        return report.notes if proposal.intent.cause == "sync" else []
    labels = list(map(str, proposal.delta.remove_vertices))
    quoted = {show(text) for v in labels for text in (v, v.partition(":")[2] or v)}
    return [note for note in report.notes if not any(label in note for label in quoted)]
