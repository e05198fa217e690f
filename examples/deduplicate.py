"""Give each record the id of its entity, and keep the ids current as records come and go and mistakes are corrected.

    python examples/deduplicate.py [PAIRS.csv]

Each row of the file has two records and a `score` from 0 to 1 for how alike they are, as a matcher such as Splink
gives them. The default file has made-up listings from three shops, a, b and c.
"""

import sys
from pathlib import Path
from typing import Any

import lca

THRESHOLD = 0.5


def edit(graph: lca.Graph, ids: dict[Any, Any], **changes: Any) -> None:
    """Makes an edit, and brings our own table of ids up to date from its difference alone."""
    difference = graph.edit(**changes, views=["entities"]).changes["entities"]
    if not difference.complete:
        ids.clear()
        ids.update(graph.view("entities").solution().elements)
        return
    for record, _ in difference.removed:
        del ids[record]
    for record, entity in difference.added:
        ids[record] = entity
        print(f"  {record} now has the id {entity}")
    for event in difference.events or ():
        print(f"  {event.kind}:", *event.before, "->", *event.after)


def show(ids: dict[Any, Any]) -> None:
    members: dict[str, list[str]] = {}
    for record, entity in ids.items():
        members.setdefault(str(entity), []).append(str(record))
    for entity, records in sorted(members.items()):
        print(f"entity {entity}:", *sorted(records))


def weakest_merge(entities: lca.View, ids: dict[Any, Any]) -> list[Any]:
    """Two records across the merge with the lowest mean score: the first thing to show a reviewer."""
    merges = [
        (step.weight, step.path)
        for entity in dict.fromkeys(ids.values())
        for step in entities.explain(entity).steps
        if step.member and step.weight is not None
    ]
    return min(merges, key=lambda merge: merge[0])[1]


def main(pairs: Path) -> None:
    with lca.open(":memory:") as db:
        graph = db.create_graph("records", pairs, weight="score")
        entities = graph.create_view("entities", "average-clustering", threshold=THRESHOLD)
        ids = dict(entities.solution().elements)
        show(ids)
        duplicated = [entity for record, entity in ids.items() if record != entity]
        if not duplicated:
            sys.exit(f"error: no two records of {pairs} score {THRESHOLD} or more, so there is nothing to merge.")

        oldest = duplicated[-1]
        newcomer = f"0/copy-of-{oldest}"
        print(f"\n{newcomer} arrives. It comes first in label order, and still renames nothing.")
        edit(graph, ids, add=[(newcomer, record, 0.9) for record in entities.cluster(oldest).members])
        print(" ", entities.explain(newcomer).reason)

        print(f"\n{oldest} is withdrawn, so its entity needs another id.")
        edit(graph, ids, remove_vertices=[oldest])

        first, second = weakest_merge(entities, ids)
        print("\nThe weakest merge goes to a reviewer.\n ", entities.explain(first, second).reason)
        print("The reviewer says that they differ. The mark will outlast any new score.")
        edit(graph, ids, forbid=[(first, second)])
        print()
        show(ids)


if __name__ == "__main__":
    try:
        main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).with_name("scored_listings.csv"))
    except (lca.Error, OSError) as error:
        sys.exit(f"error: {error}")
