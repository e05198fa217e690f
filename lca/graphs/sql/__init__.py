"""A graph in a table of PostgreSQL or SQLite.

`databases` lends a connection in a read-only transaction, `statements` writes what it is asked, `copying` reads a table
whole, and `source` reads an attached one a frontier of rows at a time. Import these only where a table is used.
"""
