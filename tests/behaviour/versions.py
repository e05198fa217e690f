"""What the tests of sync, history and revert read from a graph and its answers."""

import io


def file(text):
    return io.BytesIO(text.encode())


def exported(graph, **version):
    graph.export_to(written := io.BytesIO(), "json", **version)
    return written.getvalue()


def counts(result):
    return (
        result.edges_added,
        result.edges_removed,
        result.weights_changed,
        result.vertices_added,
        result.vertices_removed,
    )


def changes(edges):
    return [(edge.u, edge.v, edge.before, edge.after) for edge in edges]
