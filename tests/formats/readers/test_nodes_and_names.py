"""GEXF, node-link JSON and JSON Lines, and the names that files give their nodes."""

import json

import igraph
import networkx as nx
import numpy as np
import pytest

from lca.errors import InvalidFileError, InvalidRequestError
from tests.formats.loading import edges, load, refused, weighted

NAMED = {
    "graphml": (
        '<graphml><key id="k" for="node" attr.name="label"/><graph><edge source="1" target="2"/>\n'
        '<node id="1"><data key="k">{}</data></node><node id="2"><data key="k">{}</data></node><node id="3"/>'
        "</graph></graphml>"
    ),
    "gexf": (
        '<gexf><graph><edges><edge source="1" target="2"/></edges>\n'
        '<nodes><node id="1" label="{}"/><node id="2" label="{}"/><node id="3"/></nodes></graph></gexf>'
    ),
    "gml": 'graph [ edge [ source 1 target 2 ]\nnode [ id 1 label "{}" ] node [ name "{}" id 2 ] node [ id 3 ] ]',
    "pajek": '*Vertices 3\n1 "{}" 0.1 0.2\n2 "{}"\n*Edgeslist\n1 -2\n',
    "node-link": (
        '{{"links": [{{"source": 1, "target": 2}}], '
        '"nodes": [{{"id": 1, "name": "{}"}}, {{"id": 2, "label": "{}"}}, {{"id": 3}}]}}'
    ),
}


@pytest.mark.parametrize("format", NAMED)
def test_names_take_the_place_of_ids_and_must_differ(format):
    content = NAMED[format].format("Ana Ray", "1")
    by_id, by_name = load(content), load(content, labels="name")
    assert (by_id.edges, by_id.report.format) == (edges((1, 2)), format)
    assert "labels=name" in by_id.notes
    assert (by_name.edges, by_name.vertices) == (edges(("Ana Ray", 1)), {"Ana Ray", 1, 3})
    for names in (("a", "a"), ("a", "3")):
        with pytest.raises(InvalidFileError, match="same name"):
            load(NAMED[format].format(*names), labels="name")


def test_names_cannot_be_asked_of_a_table():
    refused("1 2\n", None, "labels does not apply", InvalidRequestError, labels="name")


@pytest.mark.parametrize("format", ["graphml", "gml", "pajek", "lgl"])
def test_what_igraph_writes_keeps_its_names_and_weights(format, tmp_path):
    graph = igraph.Graph.TupleList([("ana", "bo", 0.5), ("bo", "cy", 2), ("di", "ana", 3)], weights=True)
    graph.vs["id"] = graph.vs["name"] if format == "pajek" else range(4)
    graph.write(str(tmp_path / "graph"), format)
    found = load(tmp_path / "graph", **({} if format == "lgl" else {"labels": "name"}))
    assert found.weights == weighted(("ana", "bo", 0.5), ("bo", "cy", 2), ("di", "ana", 3))


def test_numbers_may_be_spelled_as_numpy_and_java_spell_them():
    graph = nx.Graph([(0, 1, {"weight": np.float64(1e-5)}), (1, 2, {"weight": np.float64(-2)})])
    gml = (
        "\n".join(nx.generate_gml(graph))
        .replace("-2.0", "NP.INT64(-2)")
        .replace("NP.FLOAT64(NP.INT64(-2))", "NP.INT64(-2)")
    )
    assert load(gml).weights == weighted((0, 1, 1e-5), (1, 2, -2))
    edge = '<graphml><graph><edge source="a" target="b"><data key="weight">{}</data></edge></graph></graphml>'
    assert load(edge.format((-0.1).hex())).weights == weighted(("a", "b", -0.1))
    refused(edge.format("0x1p99999"), 1, "not a finite number")


GEXF = """<?xml version="1.0"?><!-- by hand -->
<gexf xmlns="http://www.gexf.net/1.2draft" xmlns:viz="http://www.gexf.net/1.2draft/viz" version="1.2">
<meta><creator>x</creator></meta><graph mode="dynamic" defaultedgetype="directed">
<attributes class="node"><attribute id="0" title="cost" type="float"><default>9</default></attribute></attributes>
<attributes class="edge"><attribute id="0" title="cost" type="float"><default>4</default></attribute></attributes>
<nodes><node id="a"><viz:size value="2"/><nodes><node id="b"/></nodes></node><node id="c" pid="a"/></nodes>
<edges><edge id="0" source="a" target="b" weight="2.5"><attvalues><attvalue for="0" value="3"/></attvalues></edge>
<edge id="1" source="b" target="c" type="mutual"><spells><spell start="1"/></spells></edge></edges></graph></gexf>"""


def test_gexf_has_weights_attributes_with_defaults_and_nested_nodes():
    graph = load(GEXF)
    assert graph.weights == weighted(("a", "b", 2.5), ("b", "c", 1))
    assert all(word in graph.notes for word in ("'cost' was not used", "nested", "over time"))
    assert load(GEXF, weight="cost").weights == weighted(("a", "b", 3), ("b", "c", 4))
    refused(
        GEXF.replace("</attvalues>", '<attvalue for="0" value="5"/></attvalues>'), 7, "second weight", weight="cost"
    )
    refused(GEXF.replace('id="c"', 'id="a"'), 6, "second node")


@pytest.mark.parametrize(
    ("nodes", "links", "wanted"),
    [
        ([{"id": "a"}, {"id": "b"}], [{"source": "a", "target": "b", "key": 0}], "ab"),
        ([{"name": "a"}, {"name": "b"}], [{"source": "a", "target": "b"}], "ab"),
        ([{"name": "a"}, {"name": "b"}], [{"source": 0, "target": 1}], (0, 1)),
        ([{"id": "a"}, {"id": "b"}], [{"source": 0, "target": 1}], "ab"),
        ([{"id": 1}, {"id": 2}], [{"from": 1, "to": 2}], (1, 2)),
    ],
)
def test_links_name_their_nodes_by_id_name_or_place(nodes, links, wanted):
    for body in ({"nodes": nodes, "links": links}, {"edges": links, "graph": {"nodes": 2}, "nodes": nodes}):
        for data in (body, json.dumps(body), json.dumps(body, indent=1)):
            graph = load(data)
            assert (graph.edges, graph.vertices) == (edges(wanted), set(wanted))


def test_a_links_value_is_pointed_out_and_a_wrong_link_is_named():
    body = {"nodes": [], "links": [{"source": 1, "target": 2, "value": 7}]}
    assert load(body).report.unused_numbers == "value"
    assert load(body, weight="value").weights == weighted((1, 2, 7))
    refused(json.dumps({"nodes": [], "links": [{"source": 1}]}), None, r"links\[0\] has no target")
    refused(json.dumps(nx.node_link_data(nx.grid_2d_graph(2, 2), edges="edges")), None, "not a label")
    refused('{"nodes": [{"id": 1}, {"id": "1"}], "links": []}', None, "two nodes")


def test_json_lines_keep_labels_that_a_typed_reader_would_change():
    ends = [("2024-01-01", 2**70), (7, "007"), (8.0, "é\u2028")]
    content = "".join(json.dumps({"n": [1], "to": v, "from": u}, ensure_ascii=False) + "\n\n" for u, v in ends)
    assert load(content).edges == edges(("2024-01-01", str(2**70)), (7, "007"), (8, "é\u2028"))
    assert load('{"source": 1, "target": 2}').edges == load("[1, 2]\n", format="jsonl").edges == edges((1, 2))


@pytest.mark.parametrize(
    ("last", "cause"),
    [
        ('{"source": 1}', "no value in the column 'target'"),
        ('{"source": 1, "target": [2]}', "no label"),
        ('{"source": 1, "target": 2', "not valid JSON"),
        ("7", "not an edge"),
    ],
)
def test_a_fault_in_json_lines_names_its_line(last, cause):
    refused('{"source": 1, "target": 2}\r\n' * 300 + last, 301, cause)


@pytest.mark.parametrize("bipartite", [False, True])
@pytest.mark.parametrize(("format", "data"), [("lgl", b"# a\nb\n#\xff \xa0\n1\n"), ("adjlist", b"a,b,c\nd,e,\n,f,g\n")])
def test_a_blank_is_no_vertex_in_a_list_of_neighbours(format, data, bipartite):
    refused(data, 3, "a blank where a vertex should be", format=format, bipartite=bipartite)
