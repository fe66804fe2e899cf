"""Check the page "Try it" in Chromium: its answers against native ones, its form and its code."""

import json
import re
from collections.abc import Iterator
from dataclasses import fields
from itertools import product
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import numpy as np
from playwright.sync_api import Error, Locator, Page, expect

import fuzzyinv as fi
from fuzzyinv.browser import editor, form
from fuzzyinv.browser.examples import examples
from fuzzyinv.decisions.criteria import CRITERIA
from fuzzyinv.decisions.solution import outcome

PAGE = "book/try.html"
TOLERANCE = 1e-8
# The least regret lies on a ridge, along which a search knows a policy to half the value's digits.
ON_A_RIDGE = 1e-5
PATIENCE = 180_000  # milliseconds, for Python to start on a busy machine
MARKUP = '<img src="none" onerror="document.title = 1">'
LARGE_COUNT = """
import fuzzyinv as fi
class Heap(fi.Model):
    target: fi.Value
    def decisions(self, x): return {"count": fi.Integer(1, 2**50)}
    def cost(self, policy, x): return 1 + (policy["count"] / x.target - 1) ** 2
best = Heap(target=fi.Triangular(2**39, 2**40, 2**41)).evaluate(count=2**40 + 1)
print(best.policy)
"""


def another(page: Page) -> Page:
    """Return a new page in the same browser, as another reader would have it."""
    assert page.context.browser
    other = page.context.browser.new_page(reduced_motion="reduce")
    other.set_default_timeout(PATIENCE)
    return other


def box(page: Page, label: str) -> Locator:
    """Find a box of the form as a screen reader names it."""
    return page.get_by_role("textbox", name=label, exact=True)


def press(panel: Locator) -> str:
    """Press a panel's button by keyboard, wait until the work has ended, and return its status."""
    panel.locator("[type=submit]:enabled").press("Enter")
    panel.locator(".stop").wait_for(state="hidden", timeout=PATIENCE)
    return panel.get_by_role("status").inner_text()


def shown(answer: Locator) -> dict[str, list[float]]:
    """Return the numbers of an answer, with all their digits."""
    pairs = answer.locator("data").evaluate_all("all => all.map(d => [d.dataset.name, d.value])")
    return {name: [float(number) for number in text.split()] for name, text in pairs}


def differences(answer: Locator, best: Any, tolerance: float = TOLERANCE) -> Iterator[str]:
    """Yield each number of a native solution that the page does not show."""
    numbers = shown(answer)
    native = best.policy | best.details | outcome(best) | {"proven_optimal": best.proven_optimal}
    for name, value in native.items():
        expected, found = np.ravel(value).astype(float), np.array(numbers.get(name, []))
        if found.shape != expected.shape or not np.allclose(found, expected, tolerance, atol=0):
            yield f"{name} is {found.tolist()}, but natively {expected.tolist()}"


def forms() -> Iterator[dict[str, str]]:
    """Yield each example under every criterion and setting."""
    for example in examples():
        entries = fields(form.models()[example.form["model"]])
        # One input is moved, so that no answer can be one that was built into the page.
        first = entries[0].name
        moved = form.written(1.01 * np.array(example.form[first].split(","), dtype=float))
        choices = {"criterion": list(CRITERIA)}
        choices |= {each.name: list(form.options(each)) for each in entries if form.options(each)}
        for chosen in product(*choices.values()):
            yield example.form | {first: moved} | dict(zip(choices, chosen, strict=True))


def before_the_click(page: Page, address: str, site: Path) -> Iterator[str]:
    """Nothing large is fetched unasked, and a file that fails its hash is refused."""
    fetched = []
    page.on("request", lambda request: fetched.append(request.url))
    page.goto(address + PAGE)
    size = sum(path.stat().st_size for path in site.glob("_static/try/interpreter/*"))
    button = page.locator("#try-form [type=submit]")
    expect(button).to_have_text(f"Solve (downloads {size / 1e6:.1f} MB)")
    expect(page.locator("#try-form [name=model] :checked")).to_have_text(re.compile(r" \(EOQ\)"))
    expect(page.locator(".meaning:visible")).to_contain_text("least average cost")
    box(page, "demand, likely").press("Enter")
    expect(button).to_be_focused()
    expect(page.locator("#try-no-python")).to_be_hidden()
    yield from (f"fetched before a click: {url}" for url in fetched if "/interpreter/" in url)

    page.route("**/pyodide.mjs?*", lambda route: route.fulfill(body="export {};"))
    press(page.locator("#try-form"))
    expect(page.locator("#try-form [role=alert]")).to_contain_text(
        re.compile("not the file.*again")
    )


def every_model(page: Page, address: str) -> Iterator[str]:
    """Each model under each criterion gives the native answer, or the native refusal."""
    for values in forms():
        page.goto(f"{address}{PAGE}#{urlencode(values)}")
        expect(page.locator("#try-form [name=criterion]")).to_have_value(values["criterion"])
        status, request = press(page.locator("#try-form")), form.read(values)
        said = " ".join(page.locator("#try-form .error:visible").all_inner_texts())
        try:
            best = request.kind(**request.inputs).solve(request.criterion)
        except fi.InputError as error:
            native = form.by_labels(str(error), request.kind)
            found = [] if said == native else [f"says {said!r}, but natively {native}"]
        else:
            tolerance = ON_A_RIDGE if request.criterion == "minimax_regret" else TOLERANCE
            differing = differences(page.locator("#try-answer"), best, tolerance)
            found = [said] if status != "Done." else list(differing)
        yield from (f"{values['model']}, {values['criterion']}: {fault}" for fault in found)


def the_form(page: Page, address: str) -> Iterator[str]:
    """Check that a refusal stands beside its field, and that inputs are solved and shared."""
    panel = page.locator("#try-form")
    panel.get_by_label("model").select_option("EOQ")
    page.locator("#example-eoq").click()
    order_cost = box(page, "order cost, likely")
    order_cost.fill("-8")
    box(page, "holding cost, likely").fill("much")
    press(panel)
    expect(order_cost).to_be_focused()
    expect(order_cost).to_have_value("-8")
    expect(order_cost).to_have_accessible_description(re.compile("Order cost is -8.*money per"))
    expect(page.locator("#try-form [aria-invalid=true]")).to_have_count(2)

    typed = {"order cost, likely": "8", "holding cost, likely": "", "pack size": "48"}
    typed |= {"demand, likely": "1,300", "unit cost, likely": "0,9", "holding rate, likely": "25%"}
    for name, text in typed.items():
        box(page, name).fill(text)
    press(panel)
    expect(page.locator("#try-answer")).to_contain_text("Order 336 (7 packs), about every 94 days")
    expect(page.locator("#try-answer")).to_contain_text("unit cost 0.9; holding rate 0.25")

    page.locator("#example-eoq").click()
    expect(box(page, "pack size")).to_have_value("")
    typed = {"order cost, likely": "50", "holding cost, likely": "2", "demand, likely": "800"}
    for name, text in (typed | {"demand, low": "400", "demand, high": "2000"}).items():
        box(page, name).fill(text)
    expect(page.locator(".stale").first).to_be_visible()
    press(panel)
    model = fi.EOQ(demand=fi.Triangular(400, 800, 2000), order_cost=50, holding_cost=2)
    yield from differences(page.locator("#try-answer"), model.solve())
    expect(page.locator(".try .error:visible, .stale:visible")).to_have_count(0)
    expect(page.locator("#try-answer").get_by_role("img")).to_have_count(2)
    expect(page.locator("#try-code")).to_have_value(re.compile(r"Triangular\(400, 800, 2000\)"))

    other = another(page)
    other.goto(page.evaluate("location.href") + "&" + urlencode({"code": "1", "unit_cost": MARKUP}))
    expect(box(other, "demand, high")).to_have_value("2000")
    expect(box(other, "unit cost, likely")).to_have_value(MARKUP)
    expect(other.locator("#try-address")).to_contain_text("code=1")
    expect(other.locator("#try-answer")).to_have_class(re.compile("old"))
    other.close()

    page.goto(f"{address}{PAGE}#{urlencode({'model': 'EOQ', 'demand': MARKUP, MARKUP: '1'})}")
    expect(page.locator("#try-address")).to_contain_text(MARKUP)
    press(panel)
    expect(page.locator("#EOQ-demand-error")).to_contain_text("<img src=")
    expect(page.locator(".try img")).to_have_count(0)


def the_code(page: Page, address: str) -> Iterator[str]:
    """Edited code runs and can be stopped, and a model of the reader's own is solved."""
    code, panel = page.locator("#try-code"), page.locator("form:has(#try-code)")
    edited = code.input_value().replace("order_cost=50", "order_cost=75")
    for text in (edited, LARGE_COUNT):
        code.fill(text)
        press(panel)
        printed: list[str] = []
        best = editor.run(text, printed.append)["best"]
        yield from differences(page.locator("#try-code-answer"), best)
        expect(page.locator("#try-code-output")).to_have_text("".join(printed))

    code.fill(edited + "best = model.solve(order_quantity=100)")
    expect(page.locator("#try-code-answer")).to_be_empty()  # that was the answer of other code
    press(panel)
    expect(page.locator("#try-code-answer")).to_contain_text("Pinned")

    shop = page.locator("#try-own").input_value()
    code.fill(shop.partition("shop = ")[0])
    press(panel)
    expect(page.locator("#try-code-output")).to_contain_text("best = Shop(market=")
    code.fill(shop.replace("x.market", "x.markt"))
    press(panel)
    expect(panel.get_by_role("alert")).to_contain_text(re.compile(r"Line \d+: demand = x.markt"))

    code.fill(edited + "fi.compare(model)")
    press(panel)
    expect(panel.get_by_role("alert")).to_contain_text("no library but NumPy")

    code.fill("print('begun')\nwhile True: pass")
    panel.locator("[type=submit]").press("Enter")
    expect(page.locator("#try-code-output")).to_have_text("begun")
    expect(panel.locator(".stop")).to_be_focused()
    page.keyboard.press("Enter")
    expect(panel.get_by_role("status")).to_have_text("Stopped.")
    page.locator("#example-mittal").click()
    expect(page.locator("#try-command")).to_contain_text("papermill mittal.ipynb")
    expect(code).to_have_value(re.compile("while True"))

    panel.locator("[type=submit]").press("Enter")
    panel.locator(".stop").dblclick(delay=100)
    expect(panel.get_by_role("status")).to_have_text("Stopped.")
    expect(code).to_have_value(re.compile("while True"))

    press(page.locator("form:has(#try-own)"))
    best = editor.run(page.locator("#try-own").input_value(), lambda text: None)["best"]
    yield from differences(page.locator("#try-own-answer"), best)
    expect(page.locator("#try-own-answer").get_by_role("img")).to_have_count(2)
    if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
        yield "scrolls sideways on a phone"


def nothing_is_lost(page: Page, address: str, site: Path) -> Iterator[str]:
    """Code outlives a reload, Back, stray keys, Discard and other tabs; an example, a link."""
    page.goto(f"{address}{PAGE}#example-tu")
    for code in page.locator(".try textarea").all():
        first = code.input_value()
        code.fill("mine = 1")
        with page.expect_popup() as opened:
            page.evaluate("open(location.href)")
        with opened.value as tab:
            tab.wait_for_load_state()
            tab.locator(f"#{code.get_attribute('id')}").fill("other = 2")
        page.reload()
        expect(code).to_have_value("mine = 1")
        page.goto(address + "book/speed.html")
        page.go_back()
        expect(code).to_have_value("mine = 1")
        code.focus()
        for key in ("Tab", "Tab", "Space"):
            page.keyboard.press(key)
        expect(code).to_have_value("mine = 1")
        page.get_by_role("button", name="Discard my edits").click()
        code.press("x")
        code.press("Backspace")
        expect(code).to_have_value(first)
        page.reload()
        page.get_by_role("button", name="Undo discard").last.click()
        expect(code).to_have_value("mine = 1")
        page.get_by_role("button", name="Discard my edits").click()

    page.locator("#pst-page-toc-nav a[href='#the-answer']").click()
    expect(page).to_have_url(re.compile("#example-tu$"))
    expect(page.locator("#the-answer h2")).to_be_in_viewport()
    yield from ()


def without_python(page: Page, address: str, site: Path) -> Iterator[str]:
    """From a file, or with no interpreter, a chapter's link still leads to its example's answer."""
    page.route("**/interpreter.json", lambda route: route.fulfill(body=json.dumps([])))
    papers = [example for example in examples() if example.notebook]
    for start, example in zip((address, site.as_uri() + "/"), papers[-2:], strict=True):
        page.goto(f"{start}notebooks/{example.name}.html")
        page.get_by_role("link", name="Try the corrected model").first.click()
        expect(page.locator("#try-no-python")).to_be_visible(timeout=PATIENCE)
        expect(page.locator("#try-form [type=submit]")).to_be_disabled()
        request = form.read(example.form)
        yield from differences(page.locator("#try-answer"), request.kind(**request.inputs).solve())


def other_pages(site: Path) -> Iterator[str]:
    """Check that the front page and the chapters link here, and load none of this page's files."""
    links = {"book/index.html": "try.html"}
    for name in (example.name for example in examples() if example.notebook):
        links[f"notebooks/{name}.html"] = f"try.html#example-{name}"
    for path in site.glob("*/*.html"):
        name, text = path.relative_to(site).as_posix(), path.read_text(encoding="utf-8")
        if name != PAGE and "_static/try/" in text:
            yield f"{name} loads this page's files"
        if name in links and links[name] not in text.partition("<article")[2]:
            yield f"{name} has no link to {links[name]}"


def faults(page: Page, site: Path) -> Iterator[str]:
    """Yield what goes wrong as a reader uses the page."""
    expect.set_options(timeout=30_000)
    address = page.url.removesuffix(PAGE)
    # These share one Python, and each goes on from where the last has left the page.
    for check in (every_model, the_form, the_code):
        yield from _named(check.__name__, check(page, address))
    # These cause errors on purpose, or leave the site, so they get a page of their own.
    for apart in (before_the_click, nothing_is_lost, without_python):
        with another(page) as other:
            yield from _named(apart.__name__, apart(other, address, site))
    yield from other_pages(site)


def _named(name: str, found: Iterator[str]) -> Iterator[str]:
    try:
        yield from (f"{name}: {fault}" for fault in found)
    except (AssertionError, Error) as error:
        yield f"{name}: {' '.join(str(error).split())[:400]}"
