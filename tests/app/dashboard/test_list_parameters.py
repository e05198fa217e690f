def test_a_list_is_typed_with_commas(tab, db):
    graph = db.create_graph("tables", [("crm:1", "billing:1")])
    tab.open("views", graph="tables")
    tab.field("Algorithm").select_option("average-clustering")
    tab.fill({"Name": "entities", "one_per_side": "crm, billing"})
    tab.press("Create")
    tab.page.get_by_role("listitem", name="entities").wait_for()
    assert graph.view("entities").one_per_side == ["billing", "crm"]
