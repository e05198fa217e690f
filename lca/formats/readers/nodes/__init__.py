"""The formats that list their nodes, each with an id and perhaps a name, and then their edges."""
