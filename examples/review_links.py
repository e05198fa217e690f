"""Spend a few decisions where they count: load records, review the closest calls, decide them, and evaluate.

    python examples/review_links.py

The two shops' catalogues are made up, and so the true links are known. Here they also stand in for the person who
would read each pair's records. The second shop's names are badly garbled, so that the matching makes mistakes.
"""

import itertools
import random

import lca

BRANDS = ["Alder", "Brook", "Corvid", "Dune", "Ember", "Fjord"]
THINGS = ["kettle", "toaster", "blender", "lamp", "radio", "heater"]
COLOURS = ["black", "white", "steel", "red"]
ROUNDS, DECISIONS_PER_ROUND = 6, 5


def score(first: str, second: str) -> float:
    """The share of their three-letter pieces that two names have in common."""
    a, b = ({name[i : i + 3] for i in range(len(name) - 2)} for name in (first, second))
    return round(len(a & b) / len(a | b), 3)


def main() -> None:
    chance = random.Random(0)
    ours = [" ".join(words) for words in itertools.product(BRANDS, THINGS, COLOURS)]
    theirs = ["".join(letter for letter in name if chance.random() > 0.25) for name in ours]
    scored = [(i, j, score(a, b)) for i, a in enumerate(ours) for j, b in enumerate(theirs)]
    truth = [(i, i) for i in range(len(ours))]

    with lca.open(":memory:") as db:
        graph = db.create_graph("products", [pair for pair in scored if pair[2] > 0], bipartite=True)
        for side, names in ("left", ours), ("right", theirs):
            graph.load_records([{"id": i, "name": name} for i, name in enumerate(names)], side=side)

        best = graph.create_view("trial", "weighted-matching").evaluate(truth).best
        links = graph.create_view("links", "weighted-matching", min_weight=best.threshold)
        print(f"The best threshold is {best.threshold}, with an F1 of {best.f1:.3f}.\n")

        for _ in range(ROUNDS):
            same, different = [], []
            for pair in links.review(DECISIONS_PER_ROUND):
                first, second = graph.records([pair.u, pair.v])
                is_same = pair.u.removeprefix("left:") == pair.v.removeprefix("right:")
                (same if is_same else different).append((pair.u, pair.v))
                verdict = "same" if is_same else "different"
                print(f"margin {pair.margin:.3f}: {first['name']!r} and {second['name']!r} are {verdict}")
            graph.edit(pin=same, forbid=different)

        print(f"\nAfter {ROUNDS * DECISIONS_PER_ROUND} decisions, the F1 is {links.evaluate(truth).own.f1:.3f}.")


if __name__ == "__main__":
    main()
