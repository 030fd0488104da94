"""Larsen's (2007) Q(s,S) policy for the joint replenishment problem with correlated demand."""

from .model import (
    CanOrder,
    Curve,
    Demand,
    Evaluation,
    Item,
    ItemPerformance,
    Levels,
    Policy,
    Problem,
    Progress,
    PsS,
    QsS,
    Solution,
    Uncoordinated,
)

__all__ = [
    "CanOrder",
    "Curve",
    "Demand",
    "Evaluation",
    "Item",
    "ItemPerformance",
    "Levels",
    "Policy",
    "Problem",
    "Progress",
    "PsS",
    "QsS",
    "Solution",
    "Uncoordinated",
]
