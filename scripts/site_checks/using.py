"""Do what a reader does: open a cell and follow its link, use the contents, and search."""

import re
from collections.abc import Iterator
from urllib.parse import unquote, urlsplit

from playwright.sync_api import Locator, Page, expect

PATIENCE = 5000  # milliseconds; only a fault waits so long
_TEX = re.compile(r"\\[A-Za-z]{2,}|\\[(\[]|[_^]\{|\$[^$\s]*[_^][^$\s]*\$")


def cell_faults(page: Page) -> Iterator[str]:
    """Yield what fails on the way from the page's last judged cell to its reason, and back."""
    # Playwright matches CSS's :has by itself, which takes minutes on a page full of maths.
    cells = page.locator("xpath=//td[.//*[@class='account']//a]")
    if not cells.count():
        return
    value, account = cells.last.locator("summary"), cells.last.locator(".account")
    value.focus()
    page.keyboard.press("Enter")
    if not _is_in_view(account):
        yield "Enter does not bring a cell's account into view"
        return
    page.keyboard.press("Escape")
    if account.is_visible():
        yield "Escape does not close a cell's account"
        return
    value.tap(force=True)
    if not _is_in_view(account):
        yield "a tap does not bring a cell's account into view"
        return
    link = account.locator("a").first
    link.tap()
    if not _has_arrived(page) or account.is_visible():
        yield "an account's link does not lead to its reason, uncovered"
        return
    page.go_back()
    if not (_is_in_view(account) and _is_in_view(value, share=0.5)):
        yield "Back does not return to the cell"
    page.keyboard.press("Escape")


def drawer_faults(page: Page) -> Iterator[str]:
    """Yield what fails when a section is chosen from the drawer of contents."""
    button = page.locator(".secondary-toggle:visible")
    if not button.count():
        return
    button.first.dispatch_event("click")
    links = page.locator("dialog[open] a[href^='#']:visible")
    if not links.count():
        page.keyboard.press("Escape")
        return
    links.last.tap()
    if page.locator("dialog[open]").count():
        yield "the contents drawer stays open after a tap"
    elif not _has_arrived(page):
        yield "the contents drawer does not lead to the section"


def search_faults(page: Page) -> Iterator[str]:
    """Yield the faults of a page of search results."""
    page.locator(".search-summary", has_text=re.compile("finished|did not match")).wait_for()
    page.wait_for_load_state("networkidle")  # each result fetches its page, to quote it
    results = page.locator("ul.search li").all_inner_texts()
    if not results:
        yield "search finds nothing"
    for result in results:
        if tex := _TEX.search(result):
            yield f"search shows TeX: {result[tex.start() :][:40]}"


def _is_in_view(part: Locator, share: float = 0.99) -> bool:
    try:
        expect(part).to_be_in_viewport(ratio=share, timeout=PATIENCE)
    except AssertionError:
        return False
    return True


def _has_arrived(page: Page) -> bool:
    """Say whether the place that the address names has come to the screen."""
    anchor = unquote(urlsplit(page.evaluate("location.href")).fragment)
    # An anchor may be empty, and then its paragraph is what the reader sees.
    place = f"//*[@id='{anchor}'][node()] | //*[@id='{anchor}'][not(node())]/.."
    return _is_in_view(page.locator(f"xpath={place}"), share=0)
