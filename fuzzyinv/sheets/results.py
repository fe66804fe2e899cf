"""The columns that a plan adds to a sheet, and how to know them again."""

import warnings

import pandas as pd

from fuzzyinv.decisions.model import Model
from fuzzyinv.reading.cells import is_blank
from fuzzyinv.reading.numbers import has_two_readings
from fuzzyinv.sheets import catalogue, reordering

LIKELY = "likely_"  # begins the name of a detail, which holds at the likely inputs
PROBLEM = "problem"
_OBJECTIVES = ("cost", "profit")
_PREFIX = "plan_"


def joined(parts: list[pd.DataFrame], length: int) -> pd.DataFrame:
    """Put the parts in the sheet's order, with whole decisions staying whole beside gaps."""
    plan = pd.concat(parts).reindex(range(length))
    whole = {name: "Int64" for name, values in parts[0].items() if values.dtype.kind == "i"}
    objective = list(parts[0])[-3:]

    def rank(name: str) -> tuple[bool, ...]:
        return name in objective, name.startswith(LIKELY), name in reordering.COLUMNS

    return plan[sorted(plan.columns, key=rank)].astype(whole)


def named_apart(plan: pd.DataFrame, sheet: pd.DataFrame) -> pd.DataFrame:
    """Return the plan under names that the sheet does not use."""
    if clashes := [name for name in plan if name in sheet]:
        note = f"The sheet has its own {clashes[0]}, so the results' names begin with {_PREFIX}."
        warnings.warn(note, stacklevel=3)
    while any(name in sheet for name in plan):
        plan = plan.add_prefix(_PREFIX)
    return plan


def earlier(model: type[Model], sheet: pd.DataFrame) -> range:
    """Find where a result stands in a sheet: a policy, what follows from it, and problems."""
    names = list(map(str, sheet.columns))
    for at in reversed(range(1, len(names))):
        objective = names[at].replace(_PREFIX, "")
        prefix = names[at].removesuffix(objective)
        ends = [f"{names[at]}_low", f"{names[at]}_high"]
        if objective not in _OBJECTIVES or names[at + 1 : at + 3] != ends:
            continue
        start = at
        while start and names[start - 1].startswith(prefix + LIKELY):
            start -= 1
        if names[max(start - 2, 0) : start] == [prefix + name for name in reordering.COLUMNS]:
            start -= 2
        policy, end_of_policy = [prefix + name for name in catalogue.decisions(model)], start
        while start and names[start - 1] in policy:
            start -= 1
            policy = policy[: policy.index(names[start])]
        if start < end_of_policy:
            # A problem beside a cost is the user's own remark.
            marked = names[at + 3 : at + 4] == [prefix + PROBLEM] and all(
                is_blank(cost) or is_blank(problem)
                for cost, problem in sheet.iloc[:, [at, at + 3]].to_numpy()
            )
            return range(start, at + 3 + marked)
    return range(0)


def earlier_doubts(sheet: pd.DataFrame, result: range) -> set[str]:
    """Return the cells with two readings that an earlier result quoted as a row's problem.

    They stay in doubt, though that result may have been saved with another separator.
    """
    if not (result and str(sheet.columns[result[-1]]).endswith(PROBLEM)):
        return set()
    problems = sheet.iloc[:, result[-1]]
    bad = [not is_blank(problem) for problem in problems]
    return {
        cell
        for cells, problem in zip(sheet[bad].to_numpy(object), problems[bad], strict=True)
        for cell in filter(has_two_readings, cells)
        if repr(cell) in str(problem)
    }
