"""Check the built site as a reader meets it: first its files, then each page in Chromium."""

import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from urllib.parse import quote

from check_addresses import address_faults
from check_downloads import download_faults
from playwright.sync_api import Page
from site_checks import looking, trying, using
from site_checks.browser import Check, find_browser, visiting
from site_checks.files import file_faults, pages

# Between them, these find prose, maths, code, tables and the guide for planners.
SEARCHES = ("signed distance", "cost", "lambda", "Excel")


def read(page: Page) -> Iterator[str]:
    """Yield a page's faults: on a phone, then on a wide screen, then on paper."""
    yield from looking.on_a_phone(page)
    yield from using.cell_faults(page)
    yield from using.drawer_faults(page)
    yield from looking.on_a_desk(page)
    yield from looking.on_paper(page)


def browser_faults(site: Path, program: str) -> Iterator[str]:
    """Yield what goes wrong when each page is read, in some searches, and in "Try it"."""
    names = [path.relative_to(site).as_posix() for path in pages(site)]
    names.remove("index.html")  # a redirect
    visits: list[tuple[str, Check]] = [(quote(name), read) for name in names]
    visits += [(f"search.html?q={quote(words)}", using.search_faults) for words in SEARCHES]
    visits.append((trying.PAGE, partial(trying.faults, site=site)))
    with visiting(site, program) as visit:
        for name, check in visits:
            yield from visit(name, check)


def main(site: Path) -> None:
    """Print every fault of the site, and fail if there is one."""
    browser = find_browser()
    if not (site / "index.html").is_file():
        sys.exit(f"There is no site in {site}; build it with ./run.")
    in_files = [*file_faults(site), *download_faults(site), *address_faults(site)]
    if faults := [*in_files, *browser_faults(site, browser)]:
        sys.exit("\n".join([*faults, f"Faults: {len(faults)}."]))
    print(f"No fault in {len(pages(site))} pages.")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
