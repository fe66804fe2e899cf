import dataclasses
import subprocess
import sys

import pytest
from support import ROOT

import fuzzyinv as fi
from fuzzyinv.decisions.fields import about, described, quantities
from fuzzyinv.sheets import catalogue


def python(*arguments):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("model", [catalogue.find_model(m) for m in catalogue.MODELS])
def test_every_input_has_a_unit_and_an_entry_in_the_docstring(model):
    for field in dataclasses.fields(model):
        assert about(field).unit or field.name not in quantities(model)
        assert model.__doc__.count(f"\n{field.name} : ") == 1
    assert model.__doc__.index("\nParameters\n") < model.__doc__.index("\nExamples\n")


def test_symbols_and_units_need_numpy_alone():
    script = """
import dataclasses, sys
import fuzzyinv as fi
from fuzzyinv.decisions.fields import about
found = about(dataclasses.fields(fi.EOQ)[1])
print(found.symbol, found.unit, {"pandas", "scipy", "matplotlib"} & set(sys.modules), sep="|")
"""
    assert python("-c", script).strip() == "K|money per order|set()"


def test_a_model_may_describe_some_inputs_or_none():
    class Bare(fi.EOQ):
        """Mine."""

        rent: fi.Value = 1

    class Partly(Bare):
        """Mine."""

        tax: fi.Value = described("t", "money per unit", default=2)

    assert Bare.__doc__ == "Mine."
    assert "tax : Value, default 2\n    t, money per unit." in Partly.__doc__
    assert Partly(demand=1, order_cost=1, holding_cost=1).tax == 2


def test_the_program_needs_no_docstring_and_no_assert():
    script = """
import sys
import fuzzyinv
from fuzzyinv.cli import main
for name in fuzzyinv.__all__:
    getattr(fuzzyinv, name)
main(["solve", "--help"], standalone_mode=False)
main(["solve", "two-echelon", sys.argv[1]])
"""
    text = python("-OO", "-c", script, str(ROOT / "data" / "sheets" / "two-echelon.csv"))
    assert "order_cost K, money per order" in " ".join(text.split())
    assert ",order_quantity,shipments,cost," in text
