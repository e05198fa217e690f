"""Graphs in and solutions out.

`read` is the way in: `files` opens and decompresses the input, `sniff` tells its format, and one of `readers` gives
its edges to a `Load`. The readers share `text`, which splits a file into cells, and `tables`, which finds the header,
the ends and the weights. `upload` sends data in memory to a service, and `write` is the way out.
"""
