"""The columns that a plan adds to a sheet, and how to know them again."""

import re
import warnings

import pandas as pd

from fuzzyinv.decisions.model import Model
from fuzzyinv.reading.cells import as_text, is_blank
from fuzzyinv.sheets import catalogue
from fuzzyinv.sheets.record import Record

LIKELY = "likely_"  # begins the name of a detail, which holds at the likely inputs
PROBLEM = "problem"
REORDERING = ("reorder_point", "safety_stock")
_OBJECTIVES = ("cost", "profit")
_PREFIX = "plan_"


def joined(parts: list[pd.DataFrame], length: int) -> pd.DataFrame:
    """Put the parts in the sheet's order, with whole decisions staying whole beside gaps."""
    plan = pd.concat(parts).reindex(range(length))
    whole = {name: "Int64" for name, values in parts[0].items() if values.dtype.kind == "i"}
    objective = list(parts[0])[-3:]

    def rank(name: str) -> tuple[bool, ...]:
        return name in objective, name.startswith(LIKELY), name in REORDERING

    return plan[sorted(plan.columns, key=rank)].astype(whole)


def named_apart(plan: pd.DataFrame, sheet: pd.DataFrame) -> pd.DataFrame:
    """Return the plan under names that the sheet does not use."""
    if clashes := [name for name in plan if name in sheet]:
        note = f"The sheet has its own {clashes[0]}, so the results' names begin with {_PREFIX}."
        warnings.warn(note, stacklevel=2)
    while any(name in sheet for name in plan):
        plan = plan.add_prefix(_PREFIX)
    return plan


def earlier(model: type[Model], sheet: pd.DataFrame) -> list[int]:
    """Find where a result stands in a sheet: a policy, what follows from it, and problems.

    A reorder point and a safety stock are the planner's own, unless a service level is on record.
    """
    names = list(map(str, sheet.columns))
    own = () if "service level" in Record.of(sheet).about else REORDERING
    for at in reversed(find_costs(sheet)):
        prefix = names[at].removesuffix(_unprefixed(names[at]))
        start = at
        while start and names[start - 1].startswith(prefix + LIKELY):
            start -= 1
        if names[max(start - 2, 0) : start] == [prefix + name for name in REORDERING]:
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
            return [k for k in range(start, at + 3 + marked) if _unprefixed(names[k]) not in own]
    return []


def may_be_own(name: str) -> bool:
    """Say whether a column within an earlier result may be one that the planner put there."""
    return _unprefixed(name).startswith(LIKELY)


def without_outdated(sheet: pd.DataFrame, unsure: list[str], plan: pd.DataFrame) -> pd.DataFrame:
    """Drop those of the `unsure` columns that prove to be an earlier result's."""
    return sheet.drop(columns=[name for name in unsure if _unprefixed(name) in plan])


def find_costs(sheet: pd.DataFrame) -> list[int]:
    """Return each place where a sheet has the three columns that end every plan, in their order."""
    names = [_unprefixed(as_text(name)) for name in sheet.columns]
    endings = [[each, f"{each}_low", f"{each}_high"] for each in _OBJECTIVES]
    return [at for at in range(1, len(names)) if names[at : at + 3] in endings]


def ours(sheet: pd.DataFrame) -> list[str]:
    """Return the columns that a plan of any built-in model has added to a sheet."""
    found = (earlier(catalogue.find_model(name), sheet) for name in catalogue.MODELS)
    return [sheet.columns[at] for at in max(found, key=len)]


def _unprefixed(name: str) -> str:
    return name.replace(_PREFIX, "")


def earlier_doubts(sheet: pd.DataFrame) -> set[str]:
    """Return the cells with two readings that an earlier result quoted as a row's problem.

    They stay in doubt, though that result may have been saved with another separator.
    """
    marked = [_unprefixed(str(name)) == PROBLEM for name in sheet.columns]
    problems = " ".join(map(as_text, sheet.loc[:, marked].to_numpy().flat))
    return set(re.findall("is '([^']+)', which may mean", problems))
