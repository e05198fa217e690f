"""Graphs in and solutions out.

`read` is the way in: `files`, `compression` and `archives` open and unpack the input, `sniff` tells its format, one of
`readers` gives its edges to a `Load`, and `finish` builds the graph and the report. The readers share `text`, which
splits a file into cells, and `tables`, which plans how to read a table and then follows the plan. `preview` and
`edit_rows` read the same way for a preview and an edit, and `plain_tables` gives a table that lists no edges as named
columns. `upload` sends data in memory to a service, and `write` is the way out.
"""
