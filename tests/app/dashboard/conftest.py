import networkx as nx
import pytest
from playwright.sync_api import expect

import lca
from tests.app.dashboard.tab import Tab
from tests.browsers import running_browser

# Only a failure waits this long.
PATIENCE = 60_000
# No test reads pixels. A transparent page is laid out and clicked as any other, and is not drawn.
UNDRAWN = "addEventListener('DOMContentLoaded', () => (document.documentElement.style.opacity = 0))"


@pytest.fixture(scope="package")
def browser():
    expect.set_options(timeout=PATIENCE)
    with running_browser() as launched:
        yield launched


@pytest.fixture(scope="package")
def context(browser):
    with browser.new_context(viewport={"width": 1280, "height": 900}, reduced_motion="reduce") as opened:
        opened.set_default_timeout(PATIENCE)
        opened.add_init_script(UNDRAWN)
        yield opened


@pytest.fixture
def url(shared_servers, shared_client):
    for graph in shared_client.graphs():
        shared_client.delete_graph(graph.name)
    return shared_servers().url


@pytest.fixture(scope="package")
def shared_client(shared_servers):
    with lca.Client(shared_servers().url) as client:
        yield client


@pytest.fixture
def db(shared_client, url):
    return shared_client


@pytest.fixture(scope="package")
def shared_tab(context, shared_servers):
    """Loading the dashboard costs more than most tests do, so they share one tab."""
    with context.new_page() as page:
        opened = Tab(page, shared_servers().url)
        opened.open("ask", graph="-")
        assert opened.leave() == []
        yield opened


@pytest.fixture
def tab(shared_tab, url):
    """Fails its test at a console error, an exception, or a request that leaves the server."""
    yield shared_tab
    assert shared_tab.leave() == []


@pytest.fixture
def own_tab(context, url):
    """The same, for a test that would leave its mark on a tab."""
    with context.new_page() as page:
        opened = Tab(page, url)
        yield opened
    assert opened.faults == []


@pytest.fixture
def phone(tab):
    """The tab, at a phone's size."""
    wide = tab.page.viewport_size
    tab.page.set_viewport_size({"width": 360, "height": 640})
    yield tab
    tab.page.set_viewport_size(wide)


@pytest.fixture
def bids(db):
    """Its view `best` pairs ana with p1, and bo with p2."""
    scores = [("ana", "p1", 0.9), ("ana", "p2", 0.7), ("bo", "p1", 0.8), ("bo", "p2", 0.6), ("cy", "p2", 0.3)]
    created = db.create_graph("bids", scores)
    created.create_view("best", "weighted-matching")
    return created


@pytest.fixture
def novel():
    return nx.Graph(nx.les_miserables_graph().edges)


@pytest.fixture
def graph(db, novel):
    return db.create_graph("novel", novel)
