import numpy as np

from fuzzyinv.decisions.measures import agree


def test_an_infinite_cost_agrees_only_with_itself():
    values = np.array([5, np.inf, -np.inf, np.inf, 5, 5])
    costs = np.array([np.inf, np.inf, np.inf, 5, 5 + 1e-10, 6])
    assert agree(values, costs, 1e-9).tolist() == [False, True, False, False, True, False]
