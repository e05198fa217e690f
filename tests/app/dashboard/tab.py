"""A browser's tab on the dashboard, and the ways to read it."""

import csv
import re
import time
from urllib.parse import parse_qsl, urlencode

from playwright.sync_api import expect

NAME = "Kim"
REFRESH = "import('./static/service/catalog.js').then(({ catalog }) => catalog.refresh())"
FOLLOW = f"""async (hash) => {{
  await {REFRESH};
  if (hash === location.hash) return;
  location.hash = hash;
  await new Promise((resolve) => addEventListener("hashchange", resolve, {{ once: true }}));
}}"""
LEAVE = """async (name) => {
  (await import("./static/parts/address.js")).go("ask", { graph: "-" });
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  for (const giveUp of document.querySelectorAll("#activity [role=alert] button:last-child")) giveUp.click();
  document.querySelector("#activity").replaceChildren();
  sessionStorage.clear();
  localStorage.clear();
  localStorage.setItem("lca-name", name);
  await new Promise((resolve) => setTimeout(resolve));
}"""
# Only a request that a test holds back, and never lets go, is waited for this long.
LAST_ANSWER_SECONDS = 5
# The page lists the graphs, and then their views. It allows for a graph that goes in between, as one does after a test.
VIEWS = re.compile(r"/v1/graphs/[^/]+/views$")
BRIGHTNESS = "element => Number(getComputedStyle(element).backgroundColor.match(/\\d+/)[0])"
HAS_FOCUS = "element => element === document.activeElement"


class Tab:
    def __init__(self, page, url):
        self.page, self.url = page, url
        self.faults = []
        self._allowed = []
        self._unanswered = set()
        page.on("console", self._hear)
        page.on("pageerror", lambda error: self.faults.append(error.stack))
        page.on("request", self._check_request)
        page.on("response", lambda response: self._unanswered.discard(response.request))
        page.on("requestfailed", lambda request: self._unanswered.discard(request))

    def _hear(self, message):
        allowed = [*self._allowed, "404"] if VIEWS.search(message.location["url"]) else self._allowed
        expected = message.text.startswith("Failed to load") and any(part in message.text for part in allowed)
        if message.type == "error" and not expected:
            self.faults.append(f"{message.text} {message.location['url']}")

    def _check_request(self, request):
        self._unanswered.add(request)
        if not request.url.removeprefix("blob:").startswith(f"{self.url}/"):
            self.faults.append(f"a request to {request.url}")

    def allow(self, *failures):
        """The browser itself logs each request that fails. These statuses or network errors are meant."""
        self._allowed += map(str, failures)

    def open(self, name, **params):
        place = f"#/{name}?{urlencode(params)}"
        if self.page.url.startswith(self.url):
            self.page.evaluate(FOLLOW, place)
        else:
            self.page.goto(f"{self.url}/{place}")

    def refresh(self):
        """The page would notice by itself what a test has changed, but only in a second or two."""
        self.page.evaluate(REFRESH)

    def leave(self):
        """Goes to a page that shows no graph, ready for another test by `NAME`, and gives the faults so far."""
        self.page.evaluate(LEAVE, NAME)
        # The next test deletes this one's graphs, and would be blamed for a late request that finds none.
        deadline = time.monotonic() + LAST_ANSWER_SECONDS
        while self._unanswered and time.monotonic() < deadline:
            self.page.wait_for_timeout(10)
        self._unanswered.clear()
        faults, self.faults, self._allowed = self.faults, [], []
        return faults

    def forget_name(self):
        self.page.evaluate("localStorage.removeItem('lca-name')")

    def hold_next(self, path):
        """Keeps the next request to `path` from the service. Gives a function that waits for it and gives its route."""
        held = []
        self.page.route(f"**/{path}", lambda route: held.append(route), times=1)

        def route():
            while not held:
                self.page.wait_for_timeout(10)
            return held[0]

        return route

    def tab_to(self, target, most=12):
        """Presses Tab until `target`, a locator, has the focus."""
        expect(target).to_be_visible()
        element = target.element_handle()
        for _ in range(most):
            self.page.keyboard.press("Tab")
            if element.evaluate(HAS_FOCUS):
                return
        raise AssertionError(f"{target} is not within {most} presses of Tab")

    def press_by_keys(self, name, role="button", most=12):
        self.tab_to(self.page.get_by_role(role, name=name, exact=True).first, most)
        self.page.keyboard.press("Enter")

    @property
    def params(self):
        return dict(parse_qsl(self.page.evaluate("location.hash").partition("?")[2]))

    def field(self, name):
        return self.page.get_by_label(name, exact=True)

    def fill(self, values):
        for name, value in values.items():
            self.field(name).fill(str(value))

    def press(self, name, within=None):
        (within or self.page).get_by_role("button", name=name, exact=True).click()

    def choose_file(self, name, content):
        data = content.encode() if isinstance(content, str) else content
        self.field("File").set_input_files({"name": name, "mimeType": "text/plain", "buffer": data})

    def correct(self, *ends, by):
        """Presses one of the buttons that stand by a pair or a vertex."""
        name = f"Correct {' and '.join(map(str, ends))}"
        self.press(by, self.page.get_by_role("group", name=name, exact=True).first)

    def download(self, name, within=None):
        with self.page.expect_download() as download:
            self.press(name, within)
        return download.value

    def rows(self, table):
        return self.page.get_by_role("table", name=table, exact=True).locator("tbody tr")

    def expect_text(self, text):
        expect(self.page.locator("main")).to_contain_text(text)

    def follow(self, name):
        self.page.get_by_role("link", name=name, exact=True).click()

    def region(self, name):
        return self.page.get_by_role("region", name=name, exact=True)

    def figure(self, name):
        return self.page.locator(f'[data-figure="{name}"] .value')

    def expect_figures(self, figures):
        for name, value in figures.items():
            expect(self.figure(name)).to_have_text(value if isinstance(value, str) else f"{value:,}")

    def expect_error(self, detail):
        """A detail is shown with a capital letter, and without backticks."""
        expect(self.page.get_by_role("alert")).to_contain_text(detail.replace("`", ""), ignore_case=True)

    def expect_to_fit(self):
        assert self.page.evaluate("document.documentElement.scrollWidth - innerWidth") == 0

    def expect_no_error(self):
        expect(self.page.get_by_role("alert")).to_have_count(0)

    def is_dark(self, selector="body"):
        return self.page.locator(selector).first.evaluate(BRIGHTNESS) < 128

    def chart(self, name):
        return self.page.get_by_role("img", name=name)

    def drawn_edges(self):
        """The kind, the two ends and the note of each edge of the drawing."""
        self.page.locator(".picture").wait_for()
        return self.page.locator(".picture .edge").evaluate_all(
            "edges => edges.map(edge => [edge.classList[1], ...JSON.parse(edge.dataset.ends), edge.textContent])"
        )


def labels_in(rows):
    return rows.evaluate_all("rows => rows.map(row => [...row.querySelectorAll('.label')].map(l => l.textContent))")


def csv_rows(download):
    return list(csv.reader(download.path().read_text(encoding="utf-8-sig").splitlines()))


def number(text):
    return float(re.sub(r"[,%]", "", text))


def expect_difference(place, before, after):
    """`place` shows the edges that left and entered between two solutions."""
    for tag, edges in ("del", before - after), ("ins", after - before):
        expect(place.locator(tag)).to_have_count(len(edges))
        shown = {frozenset(element.locator(".label").all_text_contents()) for element in place.locator(tag).all()}
        assert shown == {frozenset(map(str, edge)) for edge in edges}
