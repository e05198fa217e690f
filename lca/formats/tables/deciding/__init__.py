"""Looks at the first rows of a table and gives a plan. Nothing here reads further, or touches a load.

`plan` has the plans. `text_plan` makes one for text, with `delimiters` and `layout`. `matrices` tells a matrix from a
list of edges, with `grids` where only the numbers can tell, and `edge_plan` chooses the columns of a list. Where the
evidence is mixed, they refuse and name the option that settles it.
"""
