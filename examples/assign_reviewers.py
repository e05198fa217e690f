"""Assign reviewers to papers, with loads, conflicts and pins, and show what tomorrow's news would change.

    python examples/assign_reviewers.py

The bids are made up. Many assignments have the best total, and `optimal-assignment` always picks the same one of them,
so a few new bids move only a few papers.
"""

import random
from collections import Counter

import lca

REVIEWERS = [f"reviewer:{number}" for number in range(40)]
PAPERS = [f"paper:{number}" for number in range(50)]
BIDS = [0.25, 0.5, 1.0]
"""If need be, willing, and eager."""


def summarise(assignment: lca.View) -> None:
    solution = assignment.solution()
    loads = Counter(end for pair in solution for end in pair)
    print(
        f"{solution.size} reviews with a total bid of {solution.weight:g}. "
        f"Each paper has at least {min(loads[paper] for paper in PAPERS)}, "
        f"and no reviewer more than {max(loads[reviewer] for reviewer in REVIEWERS)}."
    )


def main() -> None:
    chance = random.Random(0)
    bids = [(paper, reviewer, chance.choice(BIDS)) for paper in PAPERS for reviewer in chance.sample(REVIEWERS, 12)]

    with lca.open(":memory:") as db:
        graph = db.create_graph("conference", bids)
        # A side is the text before a label's colon. `most_pairs` fills every paper first, and then minds the bids.
        assignment = graph.create_view(
            "assignment", "optimal-assignment", capacity={"paper": 3, "reviewer": 4}, most_pairs=True
        )
        summarise(assignment)

        author = assignment.vertex("paper:0").partner
        print(f"\n{author} wrote paper:0, the chair gives paper:1 to reviewer:7, and reviewer:9 has time for one.")
        graph.edit(forbid=[("paper:0", author)], pin=[("paper:1", "reviewer:7")], capacities={"reviewer:9": 1})
        summarise(assignment)
        for v in "paper:0", "paper:1", "reviewer:9":
            print(f"{v}:", *assignment.vertex(v).partners)

        print("\nTomorrow ten bids change. Before anyone is told, a dry run shows what would move:")
        news = [(paper, reviewer, 1.0 if bid < 1 else 0.25) for paper, reviewer, bid in chance.sample(bids, 10)]
        change = graph.edit(add=news, dry_run=True, views=["assignment"]).changes["assignment"]
        for paper in sorted({paper for paper, _ in change.removed + change.added}):
            before, after = ([who for what, who in pairs if what == paper] for pairs in (change.removed, change.added))
            print(f"{paper} goes from", *before, "to", *after)
        graph.edit(add=news)
        summarise(assignment)


if __name__ == "__main__":
    main()
