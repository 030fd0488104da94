"""What a problem is: demand, items, policies and results. Values are checked on construction."""

from ._demand import Demand
from ._policies import CanOrder, Policy, PsS, QsS, Uncoordinated
from ._problem import Item, Problem
from ._results import (
    Curve,
    Evaluation,
    ItemPath,
    ItemPerformance,
    Levels,
    Progress,
    Replay,
    Simulation,
    Solution,
)

__all__ = [
    "CanOrder",
    "Curve",
    "Demand",
    "Evaluation",
    "Item",
    "ItemPath",
    "ItemPerformance",
    "Levels",
    "Policy",
    "Problem",
    "Progress",
    "PsS",
    "QsS",
    "Replay",
    "Simulation",
    "Solution",
    "Uncoordinated",
]
