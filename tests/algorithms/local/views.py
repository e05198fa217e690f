"""Every kind of local view, and the reference's answer to each question."""

from hypothesis import strategies as st

from tests.algorithms.graphs import seeds
from tests.behaviour import expected

_thresholds = st.sampled_from([None, None, 0, 1, 2, 2.5, 3, 4, 6, {"tau": 4, "delta": 0.3}])
by_degree = st.tuples(
    st.just("augmenting-matching"),
    st.fixed_dictionaries(
        {"seed": seeds, "phases": st.integers(1, 4), "index": st.booleans(), "order": st.just("degree")}
    ),
)
definitions = st.one_of(
    by_degree,
    st.tuples(
        st.just("greedy-matching"),
        st.fixed_dictionaries({"seed": seeds, "index": st.booleans(), "order": st.just("degree")}),
    ),
    st.tuples(
        st.just("greedy-matching"),
        st.fixed_dictionaries({"seed": seeds, "index": st.booleans(), "degree_threshold": _thresholds}),
    ),
    st.tuples(
        st.just("augmenting-matching"),
        st.fixed_dictionaries(
            {"seed": seeds, "phases": st.integers(1, 4), "index": st.booleans(), "degree_threshold": _thresholds}
        ),
    ),
    st.tuples(
        st.sampled_from(["vertex-cover", "independent-set", "pivot-clustering"]),
        st.fixed_dictionaries({"seed": seeds, "index": st.booleans()}),
    ),
)


def reference_answers(graph, algorithm, parameters):
    """For each vertex, as `(v,)`, its member and its partner or cluster. For each edge, its member."""
    elements = expected.solution(graph, algorithm, **parameters)
    edges = [expected.pair(edge) for edge in graph.edges]
    if algorithm.endswith("matching"):
        partner = expected.partners(elements)
        at_edges = {(u, v): partner.get(u) == v for u, v in edges}
        return {(v,): (v in partner, partner.get(v)) for v in graph} | at_edges
    if algorithm == "pivot-clustering":
        pivot = dict(elements)
        return {(v,): (pivot[v] == v, pivot[v]) for v in graph} | {(u, v): pivot[u] == pivot[v] for u, v in edges}
    members = set(elements)
    return {(v,): (v in members, None) for v in graph}


def batch_answers(view, questions):
    vertices, edges = [q for q in questions if len(q) == 1], [q for q in questions if len(q) == 2]
    batch = view.vertices([v for (v,) in vertices])
    mates = next((column for column in (batch.partner, batch.cluster) if column is not None), [None] * len(batch))
    found = dict(zip(vertices, zip(batch.member.tolist(), mates, strict=True), strict=True))
    return found | dict(zip(edges, view.edges(*zip(*edges, strict=True)).member.tolist() if edges else [], strict=True))
