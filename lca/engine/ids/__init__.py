"""The lasting ids of a graph's entities. They lie beside the graph, and change only when someone issues them."""
