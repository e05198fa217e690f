"""The fields that describe each vertex to a person. They lie beside the graph, and no algorithm reads them."""
