"""Checks of a page that is open in Chromium."""

from axe_playwright_python.sync_playwright import Axe

PHONE, DESK = {"width": 390, "height": 664}, {"width": 1300, "height": 900}
"""A phone's height is what its browser's own bars leave."""


def violations(page):
    found = Axe().run(page, options={"resultTypes": ["violations"], "preload": False}).response["violations"]
    return [(each["id"], each["nodes"][0]["html"][:200]) for each in found]


def clipped_labels(page):
    return page.eval_on_selector_all(
        "svg[data-tips] text",
        """texts => texts.filter(each => {
            const box = each.getBBox(), chart = each.ownerSVGElement.viewBox.baseVal;
            return box.x < -0.6 || box.x + box.width > chart.width + 0.6;
        }).map(each => each.textContent)""",
    )


def clipped(page):
    """Whatever reaches past the screen's edge or must be scrolled to sideways, other than a diagram."""
    return page.eval_on_selector_all(
        "body, .scroll:not(.picture), main :is(td, p, h1, h2, h3, li, select, input, button)",
        """all => all.filter(each => each.checkVisibility() && (
            each.getBoundingClientRect().right > innerWidth + 0.5
            || (each.matches('body, .scroll') && each.scrollWidth > each.clientWidth + 1)
        )).map(each => each.outerHTML.slice(0, 120))""",
    )
