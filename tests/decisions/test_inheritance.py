"""What a subclass or a mixin changes takes effect."""

import dataclasses
import inspect

import pytest

import fuzzyinv as fi
from fuzzyinv.decisions.fields import about


class Lot(fi.Model):
    demand: fi.Value = 1000
    holding: fi.Value = 2

    def decisions(self, x):
        return {"Q": fi.Real(1, 5000)}

    def cost(self, policy, x):
        return 100 * x.demand / policy["Q"] + x.holding * policy["Q"] / 2


class Dear(Lot):
    holding = 50


class Bare:
    holding = 50


class Annotated:
    holding: fi.Value = 50


class Sibling(Lot):
    pass


@pytest.mark.parametrize("bases", [(Dear,), (Bare, Lot), (Annotated, Lot), (Sibling, Dear)])
def test_a_new_default_takes_effect(bases):
    kind = type("Mine", bases, {})
    assert kind().solve().cost == pytest.approx((2 * 100 * 1000 * 50) ** 0.5)
    assert inspect.signature(kind).parameters["holding"].default == 50
    assert (kind(holding=3).holding, Lot().holding, Sibling().holding) == (3, 2, 2)


def test_a_built_in_model_takes_new_defaults_and_keeps_its_proof():
    class Ours(fi.EOQ):
        order_cost = 8
        holding_cost = fi.Triangular(1, 2, 3)
        production_rate = 2000

    best = Ours(demand=1000).solve()
    assert best.policy["order_quantity"] == pytest.approx((2 * 8 * 1000 / (2 * 0.5)) ** 0.5)
    assert best.proven_optimal
    assert about(dataclasses.fields(Ours)[1]).symbol == "K"
    assert Ours.__doc__.count("\norder_cost : ") == 1


def test_a_property_in_place_of_an_input_is_refused():
    with pytest.raises(fi.InputError, match=r"Mine\.holding is a method or a property"):
        type("Mine", (Lot,), {"holding": property(lambda self: 50)})


def test_a_cost_from_a_mixin_voids_the_proof():
    class Taxed:
        def decisions(self, x):
            return {"order_quantity": fi.Real(1, 5000)}

        def cost(self, policy, x):
            return super().cost(policy, x) + 3 * policy["order_quantity"]

    class Ours(Taxed, fi.EOQ):
        pass

    best = Ours(demand=1000, order_cost=8, holding_cost=2).solve()
    assert best.policy["order_quantity"] == pytest.approx((8 * 1000 / 4) ** 0.5, rel=1e-5)
    assert not best.proven_optimal


def test_a_profit_that_is_newer_than_the_cost_is_maximised():
    class Priced(fi.EOQ):
        def decisions(self, x):
            return {"order_quantity": fi.Real(1, 1000)}

        def profit(self, policy, x):
            return 0.25 * policy["order_quantity"] - self.cost(policy, x)

    best = Priced(demand=1000, order_cost=5, holding_cost=1).solve()
    assert best.policy["order_quantity"] == pytest.approx((5000 / 0.25) ** 0.5)
    assert not best.proven_optimal


def test_a_cost_beside_a_profit_is_refused():
    with pytest.raises(TypeError, match="Both has both a cost and a profit; keep the one"):

        class Both(fi.Model):
            def cost(self, policy, x):
                return policy["lot"]

            def profit(self, policy, x):
                return 9 * policy["lot"] ** 0.5 - self.cost(policy, x)


def test_a_chain_takes_no_profit():
    class Priced(fi.MultiBuyer):
        def profit(self, policy, x):
            return 1e6 - self.cost(policy, x)

    needed = [each for each in dataclasses.fields(Priced) if each.default is dataclasses.MISSING]
    with pytest.raises(fi.InputError, match="cannot solve another objective"):
        Priced(**{each.name: 1 for each in needed})


def test_a_cost_that_may_be_the_helper_of_an_older_profit_is_refused():
    class Shop(fi.EOQ):
        def profit(self, policy, x):
            return 10 * x.demand - self.cost(policy, x)

    with pytest.raises(TypeError, match="Taxed has both a cost and a profit"):

        class Taxed(Shop):
            def cost(self, policy, x):
                return super().cost(policy, x) + 1
