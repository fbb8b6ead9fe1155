import pytest
from browsing import DESK
from playwright.sync_api import expect, sync_playwright
from readers import program

# A busy machine may take seconds over what takes a moment.
expect.set_options(timeout=30_000)

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]


@pytest.fixture(scope="module")
def browser():
    chromium = program("chromium")
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield launched
        launched.close()


@pytest.fixture
def visit(browser, reports):
    """Opens a page of `reports` with the network off. A request, an error or a dialog fails the test."""
    contexts, trouble = [], []

    def opened(name, viewport=DESK, view="", **options):
        contexts.append(browser.new_context(viewport=viewport, offline=True, **options))
        page, address = contexts[-1].new_page(), (reports / f"{name}.html").as_uri()
        page.on(
            "request",
            lambda asked: (
                asked.is_navigation_request() or asked.url.startswith("data:") or trouble.append(asked.url)
            ),
        )
        page.on("console", lambda message: trouble.append(message.text))
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("dialog", lambda dialog: trouble.append(dialog.dismiss()))
        page.set_default_timeout(60_000)
        page.goto(address + view)
        return page

    yield opened
    for context in contexts:
        context.close()
    assert trouble == []
