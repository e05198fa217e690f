"""The best total weight on a graph with two sides."""
