from playwright.sync_api import expect


def test_a_new_view_shows_its_notes(tab, db):
    db.create_graph("losses", [("a", "x", -1), ("b", "x", -2)])
    tab.open("views", graph="losses")
    tab.field("Algorithm").select_option("optimal-assignment")
    tab.fill({"Name": "best"})
    tab.press("Create")
    tab.expect_text("No weight can be chosen")
    expect(tab.page.get_by_role("listitem", name="best")).not_to_contain_text("notes")
