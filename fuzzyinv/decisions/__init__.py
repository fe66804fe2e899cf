"""From a crisp cost function to a policy under fuzzy inputs. Knows no particular model."""
