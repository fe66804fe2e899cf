"""The corrected models: inputs, crisp cost, exact optimum and stock over time."""
