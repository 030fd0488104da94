"""The paper's problems and tables, and the helpers with which the book shows them."""

from ._instances import (
    CASES,
    INDEPENDENT_CASES,
    Case,
    cases,
    demand_table,
    three_items,
    twelve_items,
    two_items,
)
from ._notebook import COLORS, glue, glue_figure, use_style
from ._table import table

__all__ = [
    "CASES",
    "COLORS",
    "INDEPENDENT_CASES",
    "Case",
    "cases",
    "demand_table",
    "glue",
    "glue_figure",
    "table",
    "three_items",
    "twelve_items",
    "two_items",
    "use_style",
]
