"""The page of the HTTP interface, which the dashboard links to."""

from playwright.sync_api import expect


def test_the_docs_page_works_behind_a_prefix_with_nothing_but_the_server(context, url):
    prefixed, faults = f"{url}/graphs/lca", []

    def as_a_proxy_would(route):
        if route.request.url.startswith(f"{prefixed}/"):
            route.fulfill(response=route.fetch(url=route.request.url.replace(prefixed, url)))
        else:
            faults.append(route.request.url)
            route.abort()

    with context.new_page() as page:
        page.route("**/*", as_a_proxy_would)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.goto(f"{prefixed}/docs")
        page.locator("#operations-operations-health .opblock-summary-control").click()
        page.get_by_role("button", name="Try it out").click()
        page.get_by_role("button", name="Execute").click()
        expect(page.locator(".live-responses-table")).to_contain_text('"status": "ok"')
    assert faults == []
