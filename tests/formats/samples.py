"""One small graph in every text format: the path 1-2-3-4 with the weights 5, 0 and 7, and the lone vertex 5."""

WITH_LONE_VERTEX = {
    "mtx": "%%MatrixMarket matrix coordinate real symmetric\n% a path\n5 5 3\n2 1 5\n3 2 0\n4 3 7.0\n",
    "metis": "% a path\n5 3 1\n2 5\n1 5 3 0\n% halfway\n2 0 4 7\n3 7\n\n",
    "dimacs": "c a path\np sp 5 3\na 1 2 5\nc halfway\na 2 3 0\na 3 4 7\n",
    "konect": "% sym weighted\n% 3 5 5\n1 2 5\n2 3 0\n3 4 7\n",
    "pajek": '*Network path\n*Vertices 5\n1 "a b" 0.1 0.2\n*Arcs\n1 2 5\n*Edges\n2 3 0 c Red\n3 4 7\n',
    "graphml": (
        '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        '<key id="d0" for="edge" attr.name="weight"><default>7</default></key>\n<graph edgedefault="undirected">\n'
        '<node id="1"/><node id="2"/><node id="3"/><node id="4"/><node id="5"/>\n'
        '<edge source="1" target="2"><data key="d0">5</data></edge>\n'
        '<edge source="2" target="3"><data key="d0">0</data></edge>\n'
        '<edge source="3" target="4"/>\n</graph>\n</graphml>\n'
    ),
    "gml": (
        'Creator "someone"\ngraph [\n# a path\nnode [ id 1 label "a &amp; [b]" graphics [ x 1.5 ] ]\n'
        "node [ id 2 ] node [ id 3 ] node [ id 4 ] node [ id 5 ]\nedge [ source 1 target 2 value 5 ]\n"
        "edge [ source 2 target 3 weight 0 ]\nedge [ source 3 target 4 value 7.0 ]\n]\n"
    ),
    "gexf": (
        '<?xml version="1.0" encoding="UTF-8"?>\n<gexf xmlns="http://gexf.net/1.3" version="1.3">\n<graph>\n'
        '<attributes class="edge"><attribute id="0" title="since" type="integer"><default>1</default></attribute>'
        '</attributes>\n<nodes><node id="1" label="a"/><node id="2"/><node id="3"/>'
        '<node id="4"/><node id="5"/></nodes>\n'
        '<edges><edge source="1" target="2" weight="5"><attvalues><attvalue for="0" value="9"/></attvalues></edge>\n'
        '<edge source="2" target="3" weight="0"/><edge source="3" target="4" weight="7.0"/></edges>\n</graph></gexf>\n'
    ),
    "node-link": (
        '{"directed": false, "nodes": [{"id": 1, "name": "a"}, {"id": 2}, {"id": 3}, {"id": 4}, {"id": 5}],\n"links": ['
        '{"source": 1, "target": 2, "weight": 5}, {"source": 2, "target": "3", "weight": 0},\n'
        '{"weight": 7.0, "target": 4, "source": 3}]}'
    ),
    "lgl": "# 1\n2 5\n# 2\n3 0\n# 3\n4 7\n# 5\n",
    "json": '{"edges": [[1, 2, 5], [2, "3", 0], [3, 4, 7.0]], "vertices": [5]}',
}
EDGES_ONLY = {
    "csv": 'source,target,weight\n1,2,5\n"2",3,0\n3,4,7.0\n',
    "tsv": "# a path\nfrom\tto\tweight\n1\t2\t5\n2\t3\t0\n3\t4\t7\n",
    "jsonl": (
        '{"source": 1, "target": 2, "weight": 5}\n{"source": "2", "target": 3, "weight": 0}\n'
        '{"weight": 7.0, "target": 4, "source": 3}\n'
    ),
    "edgelist": "1 2 {'weight': 5}\n2 3 {'weight': 0}\n3 4 {'weight': 7.0}\n",
}
SAMPLES = WITH_LONE_VERTEX | EDGES_ONLY
