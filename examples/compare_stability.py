"""How many pairs change when one random edge goes: this library's matchings beside networkx's, on your graph."""

import argparse
import sys
from typing import Any

import networkx as nx

import lca
from lca.sensitivity import average_sensitivity

# networkx solves the graph again for each sample, and its maximum matching takes a time like vertices * edges.
MOST_WORK_FOR_MAXIMUM = 500_000


def show(name: str, pairs: int, change: Any) -> None:
    print(f"{name:30}{pairs:>9}{change.value:>10.2f}   [{change.low:.2f}, {change.high:.2f}]", flush=True)


def compare(graph: lca.Graph, samples: int) -> None:
    print(f"{graph.vertices:,} vertices, {graph.edges:,} edges")
    print(f"{'matching':30}{'pairs':>9}{'change':>10}   95% interval")
    for algorithm in ("greedy-matching", "augmenting-matching"):
        view = graph.create_view(algorithm, algorithm)
        show(f"lca {algorithm}", view.solution().size, view.sensitivity(samples=samples).measured)
    # Without the weights, which the two matchings above ignore too.
    copy = nx.Graph(graph.export().to_networkx().edges)
    for solve in (nx.maximal_matching, nx.max_weight_matching):
        if solve is nx.max_weight_matching and graph.vertices * graph.edges > MOST_WORK_FOR_MAXIMUM:
            print(f"networkx {solve.__name__} is left out: it is too slow on a graph of this size")
            continue
        change = average_sensitivity(lambda edited, seed, solve=solve: solve(edited), copy, samples=samples, seeds=[0])
        show(f"networkx {solve.__name__}", len(solve(copy)), change)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", help="a graph in any format that `lca load` reads (default: an even cycle)")
    parser.add_argument("--samples", type=int, default=100, help="how many edges to remove, one at a time")
    arguments = parser.parse_args()
    try:
        with lca.open(":memory:") as db:
            compare(db.create_graph("yours", arguments.file or nx.cycle_graph(200)), arguments.samples)
    except (lca.Error, OSError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
