"""Print the figures of the section "In the browser" of the book's page on speed."""

import json
import sys
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright
from site_checks.browser import find_browser, serving
from site_checks.trying import PAGE, press

RUNS = 3
WATCH = """() => document.addEventListener("submit", ({ timeStamp }) => {
  const note = () => (window.waited = performance.now() - timeStamp);
  new MutationObserver(note).observe(document.getElementById("try-answer"), { childList: true });
}, { once: true })"""


def waits(chromium: Browser, address: str) -> list[float]:
    """Return the seconds to a first and to a second answer, in a browser with an empty cache."""
    seconds = []
    with chromium.new_context() as visit:
        page = visit.new_page()
        page.goto(f"{address}{PAGE}#example-mittal")
        page.locator("#try-form [type=submit]:enabled").wait_for()
        for demand in ("6000", "7000"):
            page.locator("#try-form [name=demand]:enabled").fill(demand)
            # The page's own clock leaves out the time that it takes to watch it.
            page.evaluate(WATCH)
            if (status := press(page.locator("#try-form"))) != "Done.":
                sys.exit(f"The page did not solve its example; it says {status!r}.")
            seconds.append(page.evaluate("window.waited") / 1000)
    return seconds


def main(site: Path) -> None:
    """Print the size and the least waits."""
    listed = json.loads((site / "_static" / "try" / "interpreter.json").read_text(encoding="utf-8"))
    if not listed:
        sys.exit("The site has no interpreter; ./run serve or ./run check-site adds it.")
    with serving(site) as address, sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=find_browser())
        first, second = map(min, zip(*(waits(chromium, address) for _ in range(RUNS)), strict=True))
        print(f"Chromium {chromium.version}")
    print(f"| The download, once | {sum(file['size'] for file in listed) / 1e6:.1f} MB |")
    print(f"| From the first click to the answer | {first:.1f} s |")
    print(f"| The next answer | {second:.2f} s |")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
