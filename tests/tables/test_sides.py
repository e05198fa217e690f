import pytest

import lca


@pytest.mark.parametrize(("bipartite", "side", "other"), [(True, "right", "car"), (False, "car", "right")])
def test_a_capacity_names_a_side_that_the_table_has(db, tables, bipartite, side, other):
    table = lca.Table("shop", tables.create([("ann", "car:1"), ("bo", "car:1")], "a text, b text"))
    live = db.attach_graph("g", table, bipartite=bipartite)
    assert live.create_view("shared", "weighted-matching", capacity={side: 2}).solution().size == 2
    with pytest.raises(lca.InvalidRequestError, match="bipartite"):
        live.create_view("wrong", "weighted-matching", capacity={other: 2})
