"""Reading a graph and its solutions back: exports, and the lists that come in pages."""
