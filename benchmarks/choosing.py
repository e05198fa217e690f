"""`python -m benchmarks.choosing` prints the table that opens docs/algorithms.md. Nothing in it is a time."""

import os
from pathlib import Path

import lca

GRAPHS = {
    "CA-GrQc.txt": "CA-GrQc, co-authors",
    "Email-Enron.txt": "Email-Enron, mail",
    "facebook_combined.txt": "Facebook, dense communities",
    "rome99.gr": "rome99, roads",
    "4elt.graph": "4elt, a mesh",
}
VIEWS = {
    "random order": {"phases": 1},
    "random order, 2 phases": {"phases": 2},
    "by degree": {"phases": 1, "order": "degree"},
    "by degree, 2 phases": {"phases": 2, "order": "degree"},
}
SAMPLES = 2_000


def cell(view: lca.View, maximum: int) -> str:
    report = view.sensitivity(samples=SAMPLES, seeds=[0])
    assert report.mean_probes is not None
    return f"{view.solution().size / maximum:.1%} · {report.measured.value:.2f} · {report.mean_probes.value:,.0f}"


def main() -> None:
    print(f"| graph | {' | '.join(VIEWS)} |\n|---|{'--:|' * len(VIEWS)}")
    with lca.open(":memory:", time_limit=3600) as db:
        for number, (file, title) in enumerate(GRAPHS.items()):
            graph = db.create_graph(f"g{number}", Path(os.environ["LCA_TEST_GRAPHS"], file))
            maximum = graph.create_view("maximum", "lexicographic-matching").solution().size
            views = (
                graph.create_view(f"v{i}", "augmenting-matching", **given) for i, given in enumerate(VIEWS.values())
            )
            print(f"| {title} | {' | '.join(cell(view, maximum) for view in views)} |", flush=True)


if __name__ == "__main__":
    main()
