import shutil

import networkx as nx
import pytest
from playwright.sync_api import expect, sync_playwright

import lca
from tests.app.dashboard.tab import Tab
from tests.needs import require

# Only a failure waits this long.
PATIENCE = 60_000
# Without a graphics card, Chromium would imitate one.
NO_GPU = ["--disable-gpu", "--disable-software-rasterizer"]
# No test reads pixels. A transparent page is laid out and clicked as any other, and is not drawn.
UNDRAWN = "addEventListener('DOMContentLoaded', () => (document.documentElement.style.opacity = 0))"


# Playwright keeps an event loop running in this thread, which must end before another package's tests start theirs.
@pytest.fixture(scope="package")
def browser():
    # The shell is the same engine without a browser's windows, which cost a quarter of these tests' time.
    program = require(shutil.which("chromium-headless-shell") or shutil.which("chromium"), "chromium")
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=program, args=NO_GPU) as launched:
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
