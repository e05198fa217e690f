"""`lca demo`."""

import contextlib
import os
import shlex
from typing import TYPE_CHECKING

import lca

from ..differences import print_difference
from ..output import print_json, print_line, print_note, progress_bar
from ..session import AsJson, Store, store_location
from .graphs import describe_graph
from .queries import describe_answer
from .service import Port

if TYPE_CHECKING:
    from lca.models import GraphInfo

    from ..demo_graphs import Example

PRODUCT = "shop:Corvo matte black desk lamp"
PAPER = "paper:Stable matching"
TORUS_VERTEX = 123_456_789_012


def demo(port: Port = 8000, store: Store = None, as_json: AsJson = False) -> None:
    """Load the examples, show a few answers, and serve."""
    from ...server.serve import serve

    serve(store_location(store), port=port, prepare=_run_tour_as_json if as_json else _run_tour)


def _run_tour(db: "lca.Database", url: str) -> None:
    from ..demo_graphs import EXAMPLES

    for example in EXAMPLES:
        print_line(describe_graph(_load(db, example)))
    for scene in (
        _link_a_product,
        _assign_reviewers,
        _explain_an_edge,
        _find_a_cluster,
        _compare_probes,
        _edit_the_torus,
    ):
        try:
            scene(db)
        except lca.Error as error:
            print_note(f"Skipped, because the example has been changed: {error.detail}")
    _print_next_steps(url)


def _run_tour_as_json(db: "lca.Database", url: str) -> None:
    from ..demo_graphs import EXAMPLES

    print_json({"url": url, "graphs": [_load(db, example).model_dump(mode="json") for example in EXAMPLES]})


def _load(db: "lca.Database", example: "Example") -> "GraphInfo":
    """A graph that is there already keeps its data, which may be the user's own, and gets only the views it lacks."""
    import pyarrow as pa

    try:
        graph = db.graph(example.name)
    except lca.GraphNotFoundError:
        with progress_bar(f"Loading {example.name}") as progress:
            graph = db.create_graph(example.name, example.make(), progress=progress)
        if example.records:
            graph.load_records(pa.table(example.records()))
        for decision in example.decisions():
            graph.edit(**decision, by="lca demo", views=[])
    for name, definition in example.views.items():
        with contextlib.suppress(lca.AlreadyExistsError), progress_bar(f"Creating the view {name}"):
            graph.create_view(name, **definition)
    return graph.info()


def _print_command(*words: object) -> None:
    print_line()
    print_line(f"$ lca {shlex.join(map(str, words))}")


def _link_a_product(db: "lca.Database") -> None:
    _print_command("ask", "products", PRODUCT, "--view", "links", "--explain")
    print_line(db.graph("products").view("links").explain(PRODUCT).reason)


def _assign_reviewers(db: "lca.Database") -> None:
    reviews = db.graph("reviews")
    _print_command("ask", "reviews", PAPER, "--view", "plan")
    answer = reviews.view("plan").vertex(PAPER)
    print_line(describe_answer(answer))
    if answer.partner is not None:
        _print_command("edit", "reviews", "--forbid", answer.partner, PAPER, "--view", "plan", "--dry-run")
        result = reviews.edit(forbid=[(answer.partner, PAPER)], dry_run=True, views=["plan"])
        print_difference("plan", result.changes["plan"])


def _explain_an_edge(db: "lca.Database") -> None:
    _print_command("ask", "les-miserables", "Valjean", "Javert", "--explain")
    explanation = db.graph("les-miserables").view().explain("Valjean", "Javert")
    print_line(describe_answer(explanation))
    print_line(explanation.reason)


def _find_a_cluster(db: "lca.Database") -> None:
    _print_command("ask", "karate", 0, "--view", "clusters")
    print_line(describe_answer(db.graph("karate").view("clusters").vertex(0)))


def _compare_probes(db: "lca.Database") -> None:
    for view in ("matching", "indexed"):
        _print_command("ask", "power-law", 0, "--view", view)
        print_line(describe_answer(db.graph("power-law").view(view).vertex(0)))


def _edit_the_torus(db: "lca.Database") -> None:
    torus = db.graph("torus")
    _print_command("ask", "torus", TORUS_VERTEX)
    answer = torus.view().vertex(TORUS_VERTEX)
    print_line(describe_answer(answer))
    if answer.partner is not None:
        _print_command("edit", "torus", "--remove", TORUS_VERTEX, answer.partner, "--dry-run")
        result = torus.edit(remove=[(TORUS_VERTEX, answer.partner)], dry_run=True, views=["matching"])
        print_difference("matching", result.changes["matching"])


def _print_next_steps(url: str) -> None:
    has_keys = any(value for name, value in os.environ.items() if name.startswith(("LCA_WRITE_KEY", "LCA_READ_KEYS")))
    header = ' -H "Authorization: Bearer $LCA_API_KEY"' if has_keys else ""
    print_line()
    print_line(f"Open {url} for the dashboard, or ask about one of a trillion edges:")
    print_line()
    print_line(f"  curl{header} '{url}/v1/graphs/torus/views/matching/edge?u={TORUS_VERTEX}&v={TORUS_VERTEX + 1}'")
    print_line()
    print_line("Ctrl-C stops the service.")
