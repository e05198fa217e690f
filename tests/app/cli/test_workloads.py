BIDS = "source,target,weight\nana,p1,3\nana,p2,2\nbo,p1,0.5\n"


def test_workloads_list_who_is_short_and_an_explanation_says_why(lca, load):
    load(BIDS)
    assert lca("workloads", "g").status == 1
    lca("view", "g", "plan", "optimal-assignment", "--minimum", "2", "--capacity", "2")
    assert lca("workloads", "g", "--short").lines == [
        "vertex  partners  minimum  capacity  weight  best",
        "bo             1        2         2     0.5   0.5",
        "p2             1        2         2       2     2",
    ]
    reason = "'p2' has 1 of 2: it needs 2 partners, and its 1 candidate can give 1."
    assert lca("ask", "g", "p2", "--view", "plan", "--explain").lines[1] == reason
