"""The Python side of the page, run natively. scripts/ checks the same in a browser."""

import dataclasses
import json
import re
import shlex
import subprocess
import sys
from xml.etree.ElementTree import fromstring

import numpy as np
import pytest
import yaml
from support import MITTAL, MITTAL_DEMAND, ROOT

import fuzzyinv as fi
from fuzzyinv.browser import answer, charts, form, replies
from fuzzyinv.browser.examples import examples
from fuzzyinv.papers import data, registry
from fuzzyinv.papers.parameters import read_parameters

EXAMPLES = {example.name: example for example in examples()}
PAPERS = registry.names()
PAGE = (ROOT / "book" / "try.md").read_text(encoding="utf-8")
SHOP = re.search(r"```\{try\} own_model\n(.*?)```", PAGE, re.DOTALL)[1]


def solved(name, **changes):
    return replies.to_form(EXAMPLES[name].form | changes, EXAMPLES[name].notebook)


def ran(code):
    printed = []
    reply = json.loads(replies.reply(json.dumps({"code": code}), printed.append))
    return reply | {"printed": "".join(printed)}


def values(reply):
    shown = fromstring(reply["answer"]).iter("data")
    return {each.get("data-name"): np.loadtxt([each.get("value")]).tolist() for each in shown}


def words(reply):
    return "".join(fromstring(reply["answer"]).itertext())


def notebook_parameters(paper, given):
    """What a paper's notebook makes of these parameters."""
    cells = json.loads((ROOT / "notebooks" / f"{paper}.ipynb").read_text(encoding="utf-8"))["cells"]
    cell = next(cell for cell in cells if "parameters" in cell["metadata"].get("tags", ()))
    exec("".join(cell["source"]), namespace := {})
    assert given.keys() <= namespace.keys()
    record = registry.load(paper)
    return read_parameters(paper, record.model, namespace | given, record.case)


def test_every_model_has_an_example_and_every_paper_too():
    assert {example.form["model"] for example in EXAMPLES.values()} == form.models().keys()
    assert {*PAPERS, "eoq"} <= EXAMPLES.keys()
    assert EXAMPLES["mittal"].form["demand_high"] == f"{data.polygons('mittal')['demand'][2]:g}"


@pytest.mark.parametrize("paper", PAPERS)
def test_a_papers_example_is_that_of_its_chapter(paper):
    best, shown = notebook_parameters(paper, {}).fuzzy.solve(), values(solved(paper))
    for name, value in (best.policy | {"cost": best.cost}).items():
        assert shown[name] == pytest.approx(value, rel=1e-12)


def test_each_criterion_shows_what_compare_gives():
    table = fi.compare(fi.TwoEchelon(**MITTAL | {"demand": MITTAL_DEMAND}))
    for criterion, row in table.iterrows():
        shown = values(solved("mittal", criterion=criterion))
        extra = {"credibility": ["budget"], "minimax_regret": ["worst_regret"]}.get(criterion, [])
        names = ["order_quantity", "cost", "cost_low", "cost_high", "proven_optimal", *extra]
        assert [shown[name] for name in names] == pytest.approx(
            list(row[names].astype(float)), rel=1e-12
        )
        assert shown.get("saving", 0) == pytest.approx(row["saving"])


def test_the_words_follow_the_answer():
    assert "Fuzziness saves 32.2099 (0.244%)" in words(solved("mittal"))
    assert "Proven optimal" in words(solved("mittal"))
    assert "Not proven" in words(solved("mittal", criterion="minimax_regret"))
    assert "(3.88%) worse" in words(solved("mittal", criterion="credibility"))
    assert "No input is fuzzy" in words(solved("mittal", demand_low="", demand_high=""))
    assert "scenario's agreement" in words(solved("tu"))


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_code_gives_the_forms_answer(name):
    cautious = {"criterion": "credibility", "confidence": "0.75"}
    reply = solved(name, **{"scenario": "integrated"} if name == "tu" else {}, **cautious)
    from_code = values(ran(reply["code"]))
    assert "cost_high" in from_code
    assert from_code.items() <= values(reply).items()


@pytest.mark.parametrize(
    ("paper", "changes"),
    [
        *((paper, {}) for paper in PAPERS),
        ("mittal", {"demand_low": "", "demand": "8e3", "demand_high": "", "holding_rate": "1e-7"}),
        ("kaur", {"price_low": "", "price_high": "", "owned_deterioration_rate_low": "1e-9"}),
        ("tu", {"demand_low": "9", "demand": "250, 500, 90", "demand_high": "900; 800; 100"}),
        ("tu", {"demand_low": "", "demand": "800", "demand_high": "", "scenario": "independent"}),
    ],
)
def test_the_command_gives_the_notebook_the_same_inputs(paper, changes):
    reply, given = solved(paper, **changes), {}
    program, notebook, _, *options = shlex.split(reply["command"])
    assert (program, notebook, reply["note"]) == ("papermill", f"{paper}.ipynb", "")
    while options:
        if options.pop(0) == "-y":
            given |= yaml.safe_load(options.pop(0))
        else:
            name, given[name] = options.pop(0), options.pop(0)
    best, shown = notebook_parameters(paper, given).fuzzy.solve(), values(reply)
    assert shown["cost"] == pytest.approx(best.cost, rel=1e-9)
    assert shown.get("cost_high", shown["cost"]) == pytest.approx(best.fuzzy_cost.cut(0)[1])


def test_the_command_says_what_it_cannot_carry():
    reply = solved("mittal", holding_rate_low="0.1", holding_rate_high="0.3")
    assert "no low and high for holding_rate" in reply["note"]
    assert (solved("eoq")["command"], "no notebook" in solved("eoq")["note"]) == ("", True)


@pytest.mark.parametrize(
    ("name", "changes", "field", "message"),
    [
        ("eoq", {"order_cost": "-8"}, "order_cost", "is -8"),
        ("eoq", {"order_cost": "8%"}, "order_cost", "Order cost is '8%', but is in money"),
        ("eoq", {"order_cost": "0,9", "demand": "1.300"}, "demand", "two readings"),
        ("eoq", {"demand_low": "0"}, "demand_low", "Demand can be as low as 0"),
        ("eoq", {"criterion": "credibility", "confidence": "x"}, "confidence", "give a number"),
        ("mittal", {"holding_rate": "18"}, "holding_rate", "per cent sign"),
        ("eoq", {"order_cost": "nan"}, "order_cost", "give a number"),
        ("eoq", {"order_cost": " "}, "order_cost", "no likely value"),
        ("eoq", {"backorder_cost_low": "1"}, "backorder_cost", "no likely value"),
        ("eoq", {"demand_high": ""}, "demand_high", "Demand (high) is blank"),
        ("eoq", {"demand_low": "x"}, "demand_low", "Demand (low) is 'x'"),
        ("eoq", {"demand": "5000"}, "demand", "900 / 5000 / 2100; give it in the order"),
        ("eoq", {"production_rate": "1000"}, "demand", "production rate can be 1000"),
        ("eoq", {"holding_cost": ""}, "holding_cost", "unit cost"),
        ("eoq", {"criterion": "credibility", "confidence": "90"}, "confidence", "at most 1"),
        ("mittal", {"holding_rate": "2"}, "holding_rate", "per cent sign"),
        ("eoq", {"order_cost": "1,250", "holding_cost": "12,5"}, "order_cost", "1250 or 1.2500"),
        ("eoq", {"criterion": "best"}, "criterion", "Unknown criterion"),
        ("eoq", {"model": "Model"}, "", "Unknown model"),
        ("eoq", {"demnad": "3"}, "demand", "Unknown input 'demnad'"),
        ("tu", {"criterion": "credibility"}, "criterion", "scenario 'integrated'"),
        ("tu", {"scenario": "fair"}, "scenario", "Unknown scenario"),
        ("tu", {"demand": "250,500"}, "demand", "a list as 250, 500"),
        ("tu", {"demand": "250, 500, 9"}, "demand", "unequal length"),
        ("tu", {"price": "25, -1"}, "price", "(buyer 2) is -1"),
        ("tu", {"price": "25, 25, 25"}, "price", "demand has 2"),
    ],
)
def test_a_refusal_stands_beside_its_field(name, changes, field, message):
    errors = solved(name, **changes)["errors"]
    assert list(errors) == [field]
    assert message in errors[field]


def test_every_bad_box_is_reported_at_once():
    bad = {"demand_low": "?", "demand_high": "!", "order_cost": "-8", "holding_cost": "0"}
    assert solved("eoq", **bad, pack_size="-1")["errors"].keys() == {*bad, "pack_size"}
    # What stands in for the demand must not be held against the production rate.
    assert list(solved("eoq", demand="?", production_rate="0.5")["errors"]) == ["demand"]


def test_two_currencies_are_refused():
    errors = solved("eoq", order_cost="$25", holding_cost="€8")["errors"]
    assert errors.keys() == {"order_cost", "holding_cost"}
    assert "one currency" in errors["order_cost"]


def test_numbers_are_read_as_in_a_sheet_and_repeated():
    typed = {"demand": "1,300", "order_cost": "$8.00", "unit_cost": "0,9", "holding_rate": "25%"}
    reply = solved("eoq", **typed, holding_cost="")
    assert values(reply)["order_quantity"] == pytest.approx((2 * 8 * 1400 / 0.225) ** 0.5)
    read = "demand 900 / 1300 / 2100; order cost 8; unit cost 0.9; holding rate 0.25."
    assert read in words(reply)


@pytest.mark.parametrize(
    ("name", "changes", "sentence"),
    [
        ("eoq", {"pack_size": "48"}, "Order 336 (7 packs), about every 94 days."),
        ("mittal", {}, "Order 523, about every 38 days."),  # of 5000 a year
        ("singh", {}, "Order 121, about every 3.7 days."),  # of 12000
        ("tu", {}, "Buyer 2: order 542, about every 395 days."),  # of 500
    ],
)
def test_the_answer_is_in_a_planners_words(name, changes, sentence):
    assert sentence in words(solved(name, **changes))


@pytest.mark.parametrize("call", ["solve", "evaluate"])
def test_a_pinned_decision_is_called_pinned(call):
    shown = words(ran(solved("eoq")["code"] + f"best = model.{call}(order_quantity=100)"))
    assert ("Pinned: you chose the order quantity." in shown, "optimal" in shown) == (True, False)


def test_a_new_model_needs_nothing_but_its_fields(monkeypatch):
    class Stall(fi.Model):
        market: fi.Value
        is_taxed: bool = False

        def decisions(self, x):
            return {"price": fi.Real(0, 100)}

        def profit(self, policy, x):
            return policy["price"] * (x.market - policy["price"]) - 10 * x.is_taxed

    monkeypatch.setattr(fi, "Stall", Stall, raising=False)
    monkeypatch.setattr(fi, "__all__", [*fi.__all__, "Stall"])
    reply = replies.to_form({"model": "Stall", "market": "100", "is_taxed": "True"}, None)
    assert values(reply)["profit"] == pytest.approx(2490)
    assert values(ran(reply["code"])) == values(reply)
    assert list(form.options(dataclasses.fields(Stall)[1])) == ["False", "True"]


def test_the_pages_own_model_has_the_profit_of_its_closed_form():
    reply = ran(SHOP)
    price, cycle = np.meshgrid(np.linspace(35, 39, 400), np.linspace(1, 2, 400))
    demand = 202.5 - 4 * price  # the profit is linear in the market, whose signed distance this has
    opening = demand * np.expm1(0.1 * cycle) / 0.1
    costs = 250 + 20 * opening + 1.5 * (opening - demand * cycle) / 0.1
    assert values(reply)["profit"] == pytest.approx((price * demand - costs / cycle).max())
    assert "The stock over two cycles" in words(reply)


@pytest.mark.parametrize(
    ("criterion", "measure"),
    [
        ("fi.ByCuts(0.9)", "mean over the cuts"),
        ("fi.ByVertices([1, 4, 1])", "mean over the vertices"),
        ("'centroid'", "centroid"),
        ("'credibility'", "signed distance"),
    ],
)
def test_a_cost_is_called_by_its_own_measure(criterion, measure):
    model = "fi.EOQ(demand=fi.Triangular(600, 1000, 1800), order_cost=5, holding_cost=1)"
    reply = ran(f"import fuzzyinv as fi\nbest = {model}.solve({criterion})")
    assert f"by its {measure}." in words(reply)


def test_code_runs_like_one_cell_and_starts_afresh():
    assert ran("x = 2\nprint('a')\nx + 1")["printed"] == "a\n3\n"
    assert "NameError" in ran("x")["error"]
    assert ran("import warnings; warnings.warn('near')")["printed"] == "Warning: near\n"
    assert len(ran("for _ in range(10**5): print('more')")["printed"]) < 21_000


@pytest.mark.parametrize(
    ("code", "account"),
    [
        ("import fuzzyinv as fi\nfi.EOQ(demand=1)", "Line 2: fi.EOQ(demand=1)\nEOQ needs a value"),
        ("def f():\n    1 / 0\nf()", "Line 2: 1 / 0\nZeroDivisionError"),
        (SHOP.replace("x.market", "x.markt"), "Line 13: demand = x.markt"),
        (SHOP.replace("250", "max(250, x.market)"), "Line 20: costs = max"),
        (SHOP.replace("return (sales", "(sales"), "Shop.profit returned None"),
        ("x = (", "SyntaxError"),
        ("raise SystemExit(3)", "SystemExit: 3"),
        ("import not_installed", "no library but NumPy"),
    ],
)
def test_a_fault_in_code_names_the_readers_line(code, account):
    assert account in ran(code)["error"]


def test_a_pasted_model_gets_its_answer_or_the_line_that_would_give_it():
    model = SHOP.partition("shop = ")[0]
    assert "best = Shop(market=..., decay=...).solve()" in ran(model)["hint"]
    assert "best = mine.solve()" in ran(model + "mine = Shop(market=200, decay=0.1)")["hint"]
    assert "price" in values(ran(model + "Shop(market=200, decay=0.1).solve()"))


def test_a_readers_text_stays_text():
    code = """
import fuzzyinv as fi
class Odd(fi.Model):
    unused: fi.Value = 1
    def decisions(self, x): return {'<b>"size"</b>': fi.Real(0, 2)}
    def cost(self, policy, x): return 1 + (policy['<b>"size"</b>'] - 1) ** 2
best = Odd().solve()
"""
    # HTML allows a bare < in an attribute, where XML does not, so the cell is read as text.
    assert '<th scope="row">&lt;b&gt;"size"&lt;/b&gt;</th>' in ran(code)["answer"]


def test_a_chart_keeps_a_sawtooths_corners_and_puts_its_ticks_in_place():
    time = np.linspace(0, 2, 4000, endpoint=False)
    figure = charts.chart({"stock": (time, 100 * (1 - time % 1))}, "Saw.", "time", "stock")
    points = np.array(re.findall(r"(\d+) (\d+)", figure.find("svg/svg/path").get("d")), int)
    assert len(points) < 120
    assert {(0, 0), (500, 1000), (500, 0), (1000, 1000)} <= set(map(tuple, points))
    ticks = {text.text: text.attrib for text in figure.iter("text")}
    assert (ticks["1"]["x"], ticks["100"]["y"]) == ("50.01%", "0.00%")


def test_the_stock_is_drawn_for_six_places_at_most(monkeypatch):
    lines = {f"shelf {n}": (np.arange(2.0), np.array([n, 0.0])) for n in range(9)}
    monkeypatch.setattr(answer, "stock_lines", lambda best: lines)
    shown = words(solved("eoq"))
    assert "the first 6 of 9 places" in shown
    assert ("shelf 5" in shown, "shelf 6" in shown) == (True, False)


def test_the_browsers_side_needs_no_library_but_numpy():
    code = (
        "import json, sys; sys.modules.update(pandas=None, scipy=None, matplotlib=None)\n"
        "from fuzzyinv.browser.replies import to_form\n"
        "print(all('answer' in to_form(form, None) for form in json.loads(sys.argv[1])))"
    )
    forms = json.dumps([example.form for example in EXAMPLES.values()])
    assert subprocess.check_output([sys.executable, "-c", code, forms], text=True) == "True\n"
