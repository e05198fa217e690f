"""Makes the README's picture of the dashboard: `python -m tests.app.dashboard.screenshot`."""

from lca.app.cli.commands.demo import _load
from lca.app.cli.demo_graphs import EXAMPLES

import lca
from tests.app.dashboard.tab import Tab
from tests.browsers import running_browser
from tests.servers import ROOT, running_server


def take_screenshot(browser, url, path):
    products = next(example for example in EXAMPLES if example.name == "products")
    with lca.Client(url) as db:
        _load(db, products)
    size = {"width": 1280, "height": 800}
    with browser.new_page(viewport=size, device_scale_factor=1.5, reduced_motion="reduce") as page:
        tab = Tab(page, url)
        tab.open("review", view="links")
        tab.press("Same")
        page.keyboard.type("Kim\n")
        for count, verdict in enumerate(["Same", "Same"], 1):
            tab.expect_text(f"{count} decision")
            tab.press(verdict)
        tab.expect_text("3 decisions made")
        page.screenshot(path=path)


if __name__ == "__main__":
    with running_server(":memory:") as server, running_browser() as chromium:
        take_screenshot(chromium, server.url, ROOT / "docs/dashboard.png")
