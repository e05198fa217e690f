"""GraphML and GML."""

import pytest

from lca.errors import InvalidRequestError
from tests.formats.loading import edges, load, refused, weighted

NODES = '<node id="a"/><node id="b"/>'
EDGE = '<edge source="a" target="b"/>'
TWO = "graph [\nnode [ id 1 ] node [ id 2 ]\n"


def graphml(body, keys=""):
    return f"<graphml>{keys}\n<graph>\n{body}\n</graph></graphml>"


def test_graphml_weights_come_from_the_edge_key_of_that_name():
    keys = '<key id="n" for="node" attr.name="weight"><default>9</default></key>'
    keys += '<key id="w" attr.name="Weight"/><key id="c" for="edge" attr.name="cost"><default>4</default></key>'
    body = '<node id="a"><data key="w">8</data></node><node id="b"/><node id="c"/>'
    body += '<edge source="a" target="b"><data key="w">\n <![CDATA[2]]>.5 </data><data key="c">3</data></edge>'
    content = graphml(body + '<edge source="b" target="c"/>', keys)
    graph = load(content)
    assert graph.weights == weighted(("a", "b", 2.5), ("b", "c", 1))
    assert "'cost' was not used" in graph.notes
    assert load(content, weight="cost").weights == weighted(("a", "b", 3), ("b", "c", 4))
    refused(content, None, "price", InvalidRequestError, weight="price")


def test_graphml_reads_nested_graphs_and_passes_over_other_programs_markup():
    inner = '<node id="a"><data key="x"><y:node id="no"/><edge source="p" target="q"/></data><port name="n"/>'
    graph = load(graphml(f'{EDGE}{inner}<graph><node id="b"/></graph></node>'))
    assert (graph.edges, graph.vertices) == (edges(("a", "b")), {"a", "b"})
    assert "nested" in graph.notes
    assert "No node" not in graph.notes


def test_graphml_may_have_a_prefix_a_doctype_or_another_encoding():
    prefixed = '<g:graphml xmlns:g="x"><g:graph><g:node id="é &amp; &#955;"/></g:graph></g:graphml>'
    for start in ("", '<!DOCTYPE graphml SYSTEM "graphml.dtd">'):
        assert load(start + prefixed).vertices == {"é & λ"}
    assert load(f'<?xml version="1.0" encoding="ISO-8859-1"?>{prefixed}'.encode("latin-1")).vertices == {"é & λ"}


def test_graphml_notes_an_end_that_no_node_declares():
    assert "'b' on line 3" in load(graphml(f'<node id="a"/>{EDGE}')).notes


def test_gml_is_found_without_spaces_and_in_any_letter_case():
    assert load("Graph[node[id 1]node[id 2]edge[source 1 target 2]]").weights == weighted((1, 2, 1))


def test_gml_labels_are_ids_whatever_else_a_node_holds():
    content = """graph [ comment "edge [ source 1 target 1 ] # ]"
        edge [ graphics [ source 5 weight 9 ] target "&eacute;&#955; & c" source 7 value 2 weight 3 ]
        node [ id 7 label "same" ] node[label"same"id"éλ &amp; c"] ]"""
    graph = load(content)
    assert graph.weights == weighted((7, "éλ & c", 3))
    assert "'graphics', 'value' were not used" in graph.notes
    assert load(content, weight="value").weights == weighted((7, "éλ & c", 2))


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (graphml(NODES + NODES), 3, "second node with the id 'a'"),
        (graphml("<node/>"), 3, "without an id"),
        (graphml('<edge source="a" target=" "/>'), 3, "without a target"),
        (graphml(NODES + '<edge source="a" target="b"><data key="weight">x</data></edge>'), 3, "'x'"),
        (graphml("<hyperedge/>"), 3, "hyperedge"),
        (graphml('<locator href="other.graphml"/>'), 3, "another file"),
        (graphml("</graph><graph>"), 3, "second graph"),
        (graphml(f"</graph>{EDGE}<graph>"), 3, "belongs inside"),
        (graphml('<node id="a">'), 4, "not well-formed"),
        ("\n" + graphml(NODES)[:-20], 4, "cut short"),
        ("<graphml/>", None, "no <graph>"),
        (TWO + "node [ id 1 ] ]", 3, "second node"),
        (TWO + 'node [ label "a" ] ]', 3, "without an id"),
        (TWO + "edge [ source 1 ] ]", 3, "without a target"),
        (TWO + "edge [ source 1 target 3 ] ]", 3, "no node has that id"),
        (TWO + "edge [ source 1 target 2 target 1 ] ]", 3, "more than one target"),
        (TWO + 'label "two\nlines"\nedge [ source 1 target 2 value "x" ] ]', 5, "'x'"),
        (TWO + "edge [ source 1 target ] ]", 3, "without a value"),
        (TWO + "] edge [ source 1 target 2 ]", 3, "outside the graph"),
        (TWO + "] ]", 3, "never opened"),
        (TWO + "] graph [ ]", 3, "second graph"),
        (TWO + 'label "open ]', 3, "never closed"),
        (TWO + "edge [ source 1 target 2 ]", 1, "cut short"),
    ],
    ids=lambda value: value if isinstance(value, int) else str(value)[-25:],
)
def test_a_refusal_names_the_line_and_the_cause(content, line, cause):
    refused(content, line, cause)
