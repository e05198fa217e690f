"""A programme chair's whole job: assign, publish, cope with dropouts and late papers, and answer the complaints.

    python examples/assign_reviewers.py

The bids are made up.
"""

import random

import lca

REVIEWERS = [f"reviewer:{number}" for number in range(40)]
PAPERS = [f"paper:{number}" for number in range(45)]
LATE_PAPERS = [f"paper:{number}" for number in range(45, 50)]
BIDS = [0.25, 0.5, 1.0]
"""If need be, willing, and eager."""


def summarise(assignment: lca.View) -> None:
    solution = assignment.solution()
    papers, reviewers = ([each.count for each in assignment.workloads(side)] for side in ("paper", "reviewer"))
    print(
        f"{solution.size} reviews with a total bid of {solution.weight:g}. Each paper has at least {min(papers)}, "
        f"and each reviewer {min(count for count in reviewers if count)} to {max(reviewers)}."
    )


def report(result: lca.EditResult, dropouts: list[str]) -> None:
    change = result.changes["assignment"]
    freed = sum(reviewer in dropouts for _, reviewer in change.removed)
    print(
        f"That frees {freed} reviews, takes {len(change.removed) - freed} others back, and hands out "
        f"{len(change.added)}. The total changes by {change.weight_change:+g}."
    )


def main() -> None:
    chance = random.Random(0)

    def bids_for(papers: list[str]) -> list[tuple[str, str, float]]:
        return [(paper, reviewer, chance.choice(BIDS)) for paper in papers for reviewer in chance.sample(REVIEWERS, 12)]

    with lca.open(":memory:") as db:
        graph = db.create_graph("conference", bids_for(PAPERS))
        # A side is the text before a label's colon. No gain in bids is worth a switching cost of 10.
        assignment = graph.create_view(
            "assignment",
            "optimal-assignment",
            minimum={"paper": 3, "reviewer": 2},
            capacity={"paper": 3, "reviewer": 4},
            switching_cost=10,
        )
        summarise(assignment)

        author = assignment.vertex("paper:0").partner
        print(f"\n{author} wrote paper:0, and the chair gives paper:1 to reviewer:7.")
        graph.edit(forbid=[("paper:0", author)], pin=[("paper:1", "reviewer:7")])
        summarise(assignment)

        mine = assignment.vertex("reviewer:3").partners or []
        wanted = max(
            (bid for bid in graph.neighbors("reviewer:3") if bid.v not in mine), key=lambda bid: bid.weight or 0
        )
        print(f"\nreviewer:3 asks: why did I not get {wanted.v}?")
        print(assignment.explain("reviewer:3", wanted.v).reason)

        print("\nThe chair tells everyone, and holds the assignment. Then three reviewers drop out.")
        assignment.hold()
        dropouts = REVIEWERS[-3:]
        report(graph.edit(capacities=dict.fromkeys(dropouts, 0), views=["assignment"]), dropouts)
        summarise(assignment)
        assignment.hold()

        print("\nFive papers come late. A dry run shows what taking them would do.")
        late = bids_for(LATE_PAPERS)
        report(graph.edit(add=late, views=["assignment"], dry_run=True), dropouts)
        graph.edit(add=late)
        summarise(assignment)

        for paper in assignment.workloads("paper", short=True, limit=1):
            print(f"\nThe authors of {paper.v} ask: why has it only {paper.count} reviewers?")
            print(assignment.explain(paper.v).reason)


if __name__ == "__main__":
    main()
