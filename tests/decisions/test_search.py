"""What the searches find, and how much of the cost they ask for. Work is counted, not timed."""

import io
import sys
from unittest import mock

import nbclient
import nbformat
import numpy as np
import pytest
from support import OneSeason, TwoSeasons, least_of_one_season

import fuzzyinv as fi
from fuzzyinv.decisions.cost import CostFunction

T = fi.Triangular


@pytest.fixture
def work(monkeypatch):
    """Return a function that runs a call, and gives its result and the entries that it priced."""
    sizes, price = [], CostFunction.__call__

    def counting(self, point):
        cost = price(self, point)
        sizes.append(cost.size)
        return cost

    def count(call):
        sizes.clear()
        return call(), sum(sizes)

    monkeypatch.setattr(CostFunction, "__call__", counting)
    return count


def three_echelons(production_rate):
    return fi.ThreeEchelon(
        demand=T(10181, 14545, 20363),
        production_rate=production_rate,
        deterioration_rate=T(0.122, 0.175, 0.245),
        producer_setup_cost=8579,
        distributor_order_cost=444,
        retailer_order_cost=T(52, 75, 104),
        producer_holding_cost=19,
        distributor_holding_cost=30,
        retailer_holding_cost=129,
        producer_deterioration_cost=115,
        distributor_deterioration_cost=128,
        retailer_deterioration_cost=192,
    )


@pytest.mark.parametrize("criterion", ["most_likely", "signed_distance"])
def test_one_hard_item_makes_no_work_for_the_easy_ones(work, criterion):
    rates = [np.full(40, 60000), [26884], [*np.full(40, 60000), 26884]]
    (easy, for_easy), (hard, for_hard), (both, for_both) = (
        work(lambda rate=rate: three_echelons(rate).solve(criterion).cost) for rate in rates
    )
    assert both == pytest.approx([*easy, *hard], rel=1e-10)
    assert for_both < 1.2 * (for_easy + for_hard)


class Lot(fi.Model):
    demand: fi.Value

    def decisions(self, x):
        return {"size": fi.Real(1, 5000)}

    def cost(self, policy, x):
        return 50 * x.demand / policy["size"] + policy["size"]


def test_thousands_of_items_of_a_users_model():
    modes = np.linspace(500, 2000, 3001)
    best = Lot(demand=modes * T(0.8, 1, 1.3)).solve("most_likely")
    assert best.policy["size"] == pytest.approx(np.sqrt(50 * modes), rel=1e-7)


def test_ranges_may_have_an_entry_per_item():
    class Bounded(Lot):
        def decisions(self, x):
            return {"size": fi.Real(1, np.where(np.arange(100) % 2, 100, 5000))}

    with pytest.warns(UserWarning, match="bound"):
        best = Bounded(demand=np.full(100, 800) * T(0.9, 1, 1.1)).solve()
    assert best.policy["size"] == pytest.approx([200, 100] * 50)


class Narrow(fi.Model):
    ordering: fi.Value = 5000
    most: fi.Value = 260

    def decisions(self, x):
        return {"q": fi.Real(0, 10_000), "r": fi.Real(0, 10_000)}

    def cost(self, policy, x):
        q, r = policy["q"], policy["r"]
        return np.where((r >= 200) & (r + q <= x.most), x.ordering / q + q / 2 + r, np.inf)


@pytest.mark.parametrize(
    "inputs", [{}, {"ordering": T(4000, 5000, 6000)}, {"most": T(260, 300, 900)}]
)
def test_a_small_feasible_set_is_found(inputs):
    assert Narrow(**inputs).solve().cost == pytest.approx(5000 / 60 + 230, rel=1e-7)


@pytest.mark.parametrize("criterion", ["signed_distance", "most_likely", "minimax_regret"])
def test_no_feasible_policy_is_called_so(criterion):
    with pytest.raises(fi.InputError, match=r"no feasible policy was found.* ranges of q, r"):
        Narrow(most=T(150, 260, 300)).solve(criterion)
    with pytest.raises(fi.InputError, match=r"item 1\) has no solution.* pin r otherwise"):
        Narrow().solve(criterion, r=[210, 100])


@pytest.mark.parametrize("axes", [{}, {"axis": -1, "keepdims": True}, {"axis": 0}])
@pytest.mark.parametrize("form", ["limit", "fee", "constraint"])
@pytest.mark.parametrize("demand", [[1000, 2000], T(0.9, 1, 1.2) * [1000, 2000, 50]])
def test_items_that_share_a_shelf_are_refused_with_the_way_to_write_it(axes, form, demand):
    class Shared(Lot):
        def cost(self, policy, x):
            taken = np.sum(policy["size"], **axes)
            fee = {"limit": np.where(taken <= 300, 0, np.inf), "fee": taken, "constraint": 0}
            return super().cost(policy, x) + fee[form]

        @fi.constraint
        def fits(self, policy, x):
            taken = np.sum(policy["size"], **axes) if form == "constraint" else 0
            return 300 - taken + 0 * policy["size"]

    with pytest.raises(fi.InputError, match="each its own inputs and its own decision"):
        Shared(demand=demand).solve()


def test_independent_stocks_with_a_kink_in_each():
    tea, rice = T(60, 100, 180), T(20, 50, 70)
    apart = least_of_one_season(tea, 100_000) + least_of_one_season(rice, 100_000)
    assert TwoSeasons(tea=tea, rice=rice).solve().cost == pytest.approx(apart)


def test_a_trend_that_flips_between_the_guess_and_the_winner():
    class Flipping(fi.Model):
        a: fi.Value
        b: fi.Value
        c: fi.Value

        def decisions(self, x):
            return {"u": fi.Real(0, 10), "v": fi.Real(0, 10)}

        def cost(self, policy, x):
            u, v = policy["u"], policy["v"]
            return 50 + (u - 5) ** 2 + (v - u) ** 2 + x.a * x.b * (u - 4.8) + x.c * v

    model = Flipping(a=T(-1, 0, 3), b=T(0.5, 1, 2), c=T(-1, 0, 2))
    best = model.solve()
    grid = {name: value + np.linspace(-0.3, 0.3, 7) for name, value in best.policy.items()}
    assert model.evaluate(u=grid["u"][:, None], v=grid["v"]).cost.min() >= best.cost * (1 - 1e-9)


def test_a_turn_between_a_rise_and_a_fall_is_found():
    def twisted(x, y):
        """It rises with y for a small x and falls for a large one, and turns in a thin band."""
        return 50 * (0.37 - x) * (y - 0.5) - (y - 0.5) ** 2

    x, y = T(0, 0.365, 1), fi.Trapezoidal(0, 0.1, 0.9, 1)
    assert fi.extend(twisted, x=x, y=y).cut(1)[1] == pytest.approx(twisted(0.365, 0.625))


@pytest.mark.parametrize("seed", range(6))
def test_price_breaks_in_two_decisions(seed):
    class Breaks(fi.Model):
        demand: fi.Value
        step: fi.Value

        def decisions(self, x):
            return {"size": fi.Real(1, 4000), "waiting": fi.Real(0, 1)}

        def cost(self, policy, x):
            size, share = policy["size"], policy["waiting"]
            price = 10 - 0.12 * np.minimum(size // x.step, 2)
            carrying = 0.25 * price * (1 - share) ** 2 + 5 * share**2
            return price * x.demand + 60 * x.demand / size + size * carrying / 2

    demand, step = np.random.default_rng(seed).uniform([1000, 400], [4000, 1500]).round()
    sizes = np.arange(1, 4001)
    price = 10 - 0.12 * np.minimum(sizes // step, 2)
    costs = price * demand + 60 * demand / sizes + sizes / (1 / (0.25 * price) + 1 / 5) / 2
    best = Breaks(demand=demand * T(0.8, 1, 1.2), step=step).solve()
    assert best.cost == pytest.approx(costs.min(), rel=1e-7)


def test_sensitivity_takes_turns_for_a_model_that_is_written_for_one_item():
    class Scalar(Lot):
        def decisions(self, x):
            return {"size": fi.Real(1, max(1000, x.demand))}

    table = fi.sensitivity(Scalar(demand=800), [-0.75, 3])
    assert table["size"].tolist() == pytest.approx([100, 400])


@pytest.mark.parametrize("terminal", [True, False])
def test_a_long_solve_shows_progress_on_a_terminal_and_wipes_it(terminal, monkeypatch):
    screen = io.StringIO()
    monkeypatch.setattr(sys, "stderr", mock.Mock(wraps=screen, isatty=lambda: terminal))
    monkeypatch.setattr("fuzzyinv.progress._PATIENCE", 0)
    monkeypatch.setattr("fuzzyinv.progress._INTERVAL", 0)
    OneSeason(demand=np.arange(1, 1025)).solve()
    lines = [line.strip() for line in screen.getvalue().split("\r")[1::2]]
    assert any(line.endswith("50% done") for line in lines) == terminal
    assert lines[-1:] == [""] * terminal


def test_progress_in_a_notebook_leaves_nothing_in_its_output():
    code = (
        "import fuzzyinv as fi, fuzzyinv.progress\n"
        "fuzzyinv.progress._PATIENCE = 0\n"
        "model = fi.EOQ(demand=1300, order_cost=8, holding_cost=0.225)\n"
        "best = model.solve()"
    )
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    client, shown = nbclient.NotebookClient(notebook, kernel_name="python3"), []
    process = client.process_message

    def watching(message, *rest):
        shown.append(message["content"].get("data", {}).get("text/plain"))
        return process(message, *rest)

    client.process_message = watching
    with client.setup_kernel():
        for by_hand in (False, True):
            client.kc.allow_stdin = by_hand  # as in Jupyter; papermill and nbval take no input
            client.execute_cell(notebook.cells[0], 0)
            assert ("Solving EOQ: 0 s" in shown) == by_hand
            assert [output.data for output in notebook.cells[0].outputs] == [{}] * by_hand
