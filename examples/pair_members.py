"""Pair the members of a social graph, and say why one of them has no partner.

    python examples/pair_members.py [EDGES]

EDGES is a graph file in any format that lca reads. The default is networkx's graph of Les Misérables.
"""

import sys

import networkx as nx

import lca


def main(edges: object) -> None:
    with lca.open(":memory:") as db:
        graph = db.create_graph("members", edges)
        for view in (
            graph.view("matching"),
            graph.create_view("maximum", "lexicographic-matching"),
            pairs := graph.create_view("pairs", "augmenting-matching", phases=3),
        ):
            print(f"{view.algorithm}: {view.solution().size} pairs")

        members = graph.find().vertices
        # Local queries are for a few members. To learn about them all, one solution is far cheaper.
        paired = {member for pair in pairs.solution() for member in pair}
        alone = [member for member in members if member not in paired]
        print(f"{len(alone)} of {len(members)} members have no partner.")
        if alone:
            print(pairs.explain(alone[0]).reason)
        if len(alone) > 1:
            change = graph.edit(add=[alone[:2]], dry_run=True, views=["pairs"]).changes["pairs"]
            print(
                f"If {alone[0]} met {alone[1]}, these pairs would form: {change.added}; and these end: {change.removed}"
            )


if __name__ == "__main__":
    try:
        main(sys.argv[1] if len(sys.argv) > 1 else nx.les_miserables_graph())
    except lca.Error as error:
        sys.exit(f"error: {error}")
