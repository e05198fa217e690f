"""Link the records of two tables one to one, by their scores, and let a person overrule the weakest link.

    python examples/link_tables.py

The two shops' catalogues are made up. Both number their rows from 0, so the graph is loaded with `bipartite`: row 7 is
left:7 in one and right:7 in the other. A matcher such as Splink would give better scores than the few lines here.
"""

import itertools
import random

import lca

MIN_SCORE = 0.4
BRANDS = ["Alder", "Brook", "Corvid", "Dune", "Ember", "Fjord"]
THINGS = ["kettle", "toaster", "blender", "lamp", "radio", "heater"]
COLOURS = ["black", "white", "steel", "red"]


def catalogues(chance: random.Random) -> tuple[list[str], list[str]]:
    """The two shops' product names. They list 100 products in common, and the second makes typing mistakes."""
    names = [
        f"{brand} {thing} {chance.randrange(100, 1000)} {colour}".lower()
        for brand, thing, colour in itertools.product(BRANDS, THINGS, COLOURS)
    ]
    chance.shuffle(names)
    typed = ["".join(letter for letter in name if chance.random() > 0.05) for name in names]
    return names[:120], typed[:100] + typed[120:]


def score(first: str, second: str) -> float:
    """The share of their three-letter pieces that two names have in common."""
    a, b = ({name[i : i + 3] for i in range(len(name) - 2)} for name in (first, second))
    return round(len(a & b) / len(a | b), 2)


def main() -> None:
    left, right = catalogues(random.Random(0))
    names = {f"{side}:{i}": name for side, rows in [("left", left), ("right", right)] for i, name in enumerate(rows)}
    scored = [(i, j, score(a, b)) for i, a in enumerate(left) for j, b in enumerate(right)]
    truth = {(f"left:{i}", f"right:{i}") for i in range(100)}

    with lca.open(":memory:") as db:
        graph = db.create_graph("products", [pair for pair in scored if pair[2] >= MIN_SCORE], bipartite=True)
        links = graph.create_view("links", "weighted-matching")
        for view in graph.view("matching"), links:
            found = set(view.solution())
            print(f"{view.algorithm}: {len(found & truth)} of its {len(found)} links are among the {len(truth)} true")

        weakest = min(links.solution().to_arrow().to_pylist(), key=lambda link: link["weight"])
        u, v = weakest["u"], weakest["v"]
        print(f"\nThe weakest link joins {names[u]!r} and {names[v]!r}.")
        print(links.explain(u, v).reason)

        print("\nA person says that they differ. The mark will outlast any new score.")
        change = graph.edit(forbid=[(u, v)], views=["links"]).changes["links"]
        print(f"Links that ended: {change.removed}\nLinks that formed: {change.added}")
        print(links.explain(u, v).reason)


if __name__ == "__main__":
    main()
